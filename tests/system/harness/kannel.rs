//! Debian's Kannel: a bearerbox and an smsbox.

use super::*;

pub const SENDSMS: &str = "/cgi-bin/sendsms?username=admin&password=correct+horse";

/// It is stopped from the outside in.
pub struct Kannel {
    smsbox: Server,
    bearerbox: Server,
}

impl Kannel {
    /// Each centre is its groups of settings. Incoming messages go to `hook`.
    pub fn start(centres: &[String], hook: &str) -> Self {
        let admin = own_address();
        let ip = admin.split_once(':').unwrap().0;
        let settings = format!(
            "group = core\nadmin-interface = {ip}\nadmin-port = 19100\nadmin-password = a\nsmsbox-interface = {ip}\n\
             smsbox-port = 19101\nsms-resend-freq = 1\n\n{}\
             group = smsbox\nbearerbox-host = {ip}\nsendsms-interface = {ip}\nsendsms-port = 19102\nglobal-sender = 100\n\
             mo-recode = true\n\n\
             group = sendsms-user\nusername = admin\npassword = \"{PASSWORD}\"\nmax-messages = 9\nconcatenation = true\n\n\
             group = sms-service\nkeyword = default\nmax-messages = 0\nget-url = \"{hook}&from=%p&text=%a\"\n",
            centres.concat()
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

    pub fn wait_for_links(&self, count: usize) {
        let admin = Client::new(&self.bearerbox.address);
        wait_until("the links", || {
            admin.get("/status.txt?password=a").text.matches("(online ").count() == count
        });
    }

    pub fn client(&self) -> Client {
        Client::new(&self.smsbox.address)
    }

    pub fn send(&self, text: &str) {
        assert_eq!(
            self.client()
                .get(&format!("{SENDSMS}&{}", encode(&[("to", PHONE), ("text", text)])))
                .status,
            202
        );
    }
}
