//! Debian's Kannel: as the reference for `sendsms`, and in front of a fleet.

use foxgate_sim::Heard;

use super::*;

const SENDSMS: &str = "/cgi-bin/sendsms?username=admin&password=correct+horse";

/// It is stopped from the outside in.
struct Kannel {
    smsbox: Server,
    bearerbox: Server,
}

impl Kannel {
    /// Incoming messages go to `hook`.
    fn before(centres: &[String], hook: &str) -> Self {
        let admin = own_address();
        let ip = admin.split_once(':').unwrap().0;
        let centre = |address: &String| {
            let (host, port) = address.split_once(':').unwrap();
            format!(
                "group = smsc\nsmsc = smpp\nsmsc-id = {host}\nhost = {host}\nport = {port}\ntransceiver-mode = true\n\
                 smsc-username = kannel\nsmsc-password = 8chars00\nsystem-type = \"\"\nreconnect-delay = 1\n\n"
            )
        };
        let settings = format!(
            "group = core\nadmin-interface = {ip}\nadmin-port = 19100\nadmin-password = a\nsmsbox-interface = {ip}\n\
             smsbox-port = 19101\nsms-resend-freq = 1\n\n{}\
             group = smsbox\nbearerbox-host = {ip}\nsendsms-interface = {ip}\nsendsms-port = 19102\nglobal-sender = 100\n\
             mo-recode = true\n\n\
             group = sendsms-user\nusername = admin\npassword = \"{PASSWORD}\"\nmax-messages = 9\nconcatenation = true\n\n\
             group = sms-service\nkeyword = default\nmax-messages = 0\nget-url = \"{hook}&from=%p&text=%a\"\n",
            centres.iter().map(centre).collect::<String>()
        );
        let start = |program, port| {
            Server::configured(&format!("{ip}:{port}"), program, &["-v", "1"], &settings)
        };
        let bearerbox = start("sbin/bearerbox", 19_100);
        wait_until("its inner port", || std::net::TcpStream::connect((ip, 19_101)).is_ok());
        let kannel = Self { smsbox: start("sbin/smsbox", 19_102), bearerbox };
        kannel.wait_for_links(centres.len());
        kannel
    }

    fn wait_for_links(&self, count: usize) {
        let admin = Client::new(&self.bearerbox.address);
        wait_until("the links", || {
            admin.get("/status.txt?password=a").text.matches("(online ").count() == count
        });
    }

    fn client(&self) -> Client {
        Client::new(&self.smsbox.address)
    }

    fn send(&self, text: &str) {
        assert_eq!(
            self.client()
                .get(&format!("{SENDSMS}&{}", encode(&[("to", PHONE), ("text", text)])))
                .status,
            202
        );
    }
}

fn fleet() -> ([Gateway; 2], Kannel) {
    let boxes = [(); 2].map(|()| Gateway::ready("", &[]));
    let centres = boxes.each_ref().map(|it| it.serve_smpp(json!({ "unbind_when_down": true })));
    (boxes, Kannel::before(&centres, &format!("http://{}/?", own_address())))
}

#[test]
fn sendsms_answers_and_sends_as_kannel_does() {
    let gateway = Gateway::ready("", &[]);
    let kannel = Kannel::before(&[gateway.serve_smpp(json!({}))], &Hook::new().url);
    let clients = [kannel.client(), gateway.anybody.clone()];
    let long = format!("text={}", "a".repeat(200));
    for (query, parts) in [
        ("text=5%E2%82%AC+%40+home_1&unknown=1", 1),
        ("text=Citt%E0&charset=ISO-8859-1&mclass=0", 1),
        ("text=%00a%D8%3E%DD%8A&coding=2", 1),
        ("text=%D0%AF&coding=2&charset=UTF-8&mclass=1&priority=3", 1),
        ("text=%00%FF%01&udh=%06%05%04%0B%84%23%F0", 1),
        ("text=half&coding=0&udh=%05%00%03%07%02%01", 1),
        (&long, 2),
    ] {
        let [theirs, ours] = clients.each_ref().map(|client| {
            let (before, answer) =
                (gateway.heard().len(), client.get(&format!("{SENDSMS}&to=%2B{PHONE}&{query}")));
            wait_until(query, || gateway.heard().len() == before + parts);
            let essence = |Heard { submit, .. }: &Heard| {
                let data = &submit.user_data;
                let place = data.header.concat().map(|it| (it.sequence, it.total));
                (
                    submit.recipient.clone(),
                    data.coding,
                    data.header.ports(),
                    place,
                    data.body.clone(),
                )
            };
            (
                answer.status,
                answer.text,
                gateway.heard()[before..].iter().map(essence).collect::<Vec<_>>(),
            )
        });
        assert_eq!(ours, theirs, "{query}");
    }
    for query in [
        "",
        "to=4242&mclass=4",
        "to=4242&coding=3",
        "to=4242&priority=9",
        "to=4242&charset=none",
        "to=4242&dlr-url=ftp://x",
    ] {
        let [theirs, ours] =
            clients.each_ref().map(|it| it.get(&format!("{SENDSMS}&text=a&{query}")));
        assert_eq!((ours.status, ours.text), (theirs.status, theirs.text), "{query}");
    }
    let [theirs, ours] =
        clients.each_ref().map(|it| it.get("/cgi-bin/sendsms?user=admin&pass=no&to=4242&text=a"));
    assert_eq!((ours.status, ours.text), (theirs.status, theirs.text));

    let later = clients[1].get(&format!("{SENDSMS}&to=4242+4343&text=a&deferred=90&validity=5"));
    assert_eq!(later.status, 202);
    let waiting = gateway
        .folder("outgoing")
        .into_iter()
        .filter(|it| it["waiting_for"].to_string().contains("its time"));
    assert_eq!(waiting.count(), 2);
}

#[test]
fn reports_and_incoming_messages_come_back_as_from_kannel() {
    let (gateway, hook) = (Gateway::ready("[engine]\nerrorsleeptime = 0", &[]), Hook::new());
    let kannel = Kannel::before(&[gateway.serve_smpp(json!({}))], &hook.url);
    let call = || hook.next(200).0["GET"].split(' ').next().unwrap().replace("/sms?a=1&", "");
    let send = |client: &Client, mask| {
        let url = format!("{}&status=%d&to=%p&user=%n", hook.url);
        client.get(&format!(
            "{SENDSMS}&to={PHONE}&text=a&dlr-mask={mask}&{}",
            encode(&[("dlr-url", &url)])
        ));
    };
    let told = |status| format!("status={status}&to={PHONE}&user=admin");
    for client in [kannel.client(), gateway.anybody.clone()] {
        for (fails, mask, statuses) in [(false, 31, &[8, 1][..]), (true, 3, &[2])] {
            gateway.set(Fault::Undeliverable, fails);
            send(&client, mask);
            statuses.iter().for_each(|status| assert_eq!(call(), told(status)));
        }
    }
    gateway.text_the_box("Я 🦊");
    assert_eq!(call(), format!("from=%2B{PHONE}&text=%D0%AF+%F0%9F%A6%8A"));

    hook.answer(503);
    send(&gateway.anybody, 8);
    hook.next(503);
    gateway.kill("gateway");
    hook.answer(200);
    assert_eq!(call(), told(&8));
}

#[test]
fn a_fleet_behind_kannel_outlives_a_crash() {
    let (mut boxes, kannel) = fleet();
    share_with_a_crash(&mut boxes, |text| kannel.send(text));
}

#[test]
fn kannel_passes_over_a_box_whose_modem_is_down() {
    let (boxes, kannel) = fleet();
    boxes[0].lose_network(true);
    kannel.wait_for_links(1);
    (0..20).for_each(|_| kannel.send("a"));
    assert_eq!((boxes[1].wait_for_air(20).len(), boxes[0].texts("outgoing").len()), (20, 0));
    boxes[0].lose_network(false);
    kannel.wait_for_links(2);
}
