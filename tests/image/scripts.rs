//! Users' scripts as a FoxBox has them, in their own unit, and the gateway's TLS on the ARM926.

use serde_json::json;

use crate::guest::*;
use crate::harness::*;

/// Every block of a FoxBox's eventhandler, switched on.
const EVENTHANDLER: &str = r#"#!/bin/sh -e
if [ "$1" = "RECEIVED" ]; then
    /etc/sms/scripts/led29
    /mnt/flash/root/source/custom/custom_rx "$2"
    for script in sms2xml mysmsd parser.php; do /etc/sms/scripts/$script $1 $2 $3; done
    /etc/mailsend/smstomail "$2" "$1"
    echo "$(/etc/procmail/formail -zx From: < $2) wrote $(/etc/procmail/formail -I "" < $2)"
else
    for script in /mnt/flash/root/source/custom/custom_tx /etc/{smsc_ctl,sms_fail,mailsend/smsfailmail}; do
        $script $2
    done
fi"#;

const CONTEST: &str = r#"#!/bin/sh
guess=`/bin/cat $1 | /bin/grep 4711`
if [ "$guess" == "4711" ]; then
    winner=`/bin/grep "From:" $1 | awk '{print $2}'`
    reply=`/bin/mktemp /mnt/flash/spool/outgoing/send_XXXXXX`
    echo "To: $winner" >> $reply
    echo "" >> $reply
    echo "The prize is yours" >> $reply
fi"#;

const PHP: &str = r#"#!/bin/php
<?php
[$headers, $text] = explode("\n\n", file_get_contents($argv[1]), 2);
preg_match('/^From: (.*)$/m', $headers, $from);
file_put_contents(tempnam('/mnt/flash/spool/outgoing', 'php'), "To: $from[1]\n\n" . strrev(trim($text)));"#;

const NOSY: &str = r#"#!/bin/sh
id -un
for secret in foxgate.toml .foxgate.toml.good store/messages.db web/https.pem system/etc/shadow; do
    head -c1 /mnt/flash/$secret >/dev/null 2>&1 && echo "read $secret"
done
busctl call org.foxgate.System1 /org/foxgate/System1 org.foxgate.System1 ReadSettings"#;

#[test]
fn scripts_answer_texts_once_and_reach_no_secret() {
    let mut guest = Guest::new();
    guest.set_up();
    let (api, browser) = (guest.api.clone(), guest.api.visitor("admin"));
    api.patch("/api/v1/settings", json!({ "scripts": { "timeout": 200 } }));
    let save = |name, script: &str| {
        let fields = [("do", "save"), (name, &script.replace('\n', "\r\n")[..])];
        assert_eq!(browser.submit("/gateway/scripts", &fields).status, 303);
    };
    let answers_to = |text: &str, count: usize| {
        guest.modem.with(|modem| modem.text_the_box(PHONE, text)).unwrap();
        let on_air = || guest.modem.with(|modem| modem.carrier.texts_from_box());
        wait_until("the answer", || on_air().len() >= count);
        wait_until("the scripts", || api.get("/api/v1/channels")["channels"][0]["backlog"] == 0);
        on_air()
    };
    save("eventhandler", EVENTHANDLER);
    save("custom_rx", CONTEST);
    assert_eq!(answers_to("4711", 1), ["The prize is yours"]);
    save("custom_rx", PHP);
    assert_eq!(answers_to("php!", 2), ["The prize is yours", "!php"]);
    assert_eq!(api.get("/api/v1/channels")["channels"][0]["error"], json!(null));

    save("custom_rx", NOSY);
    let result =
        api.post("/api/v1/channels/test", json!({ "channel": "scripts" }))["result"].to_string();
    ["foxgate-script", "Access denied"].iter().for_each(|it| assert_has(&result, it));
    assert!(!result.contains("read "), "{result}");
    assert_has(
        guest.sh("journalctl -u foxgate-gateway"),
        &format!("eventhandler: {PHONE} wrote 4711"),
    );
    assert_eq!(guest.sh("ls /mnt/flash/xml | wc -l"), "2");
    guest.assert_healthy();
}

#[test]
fn mail_and_webhooks_work_inside_the_sandbox() {
    let mut guest = Guest::new();
    guest.set_up();
    let certificate = guest.sh("sed -n '/BEGIN CERT/,/END CERT/p' /mnt/flash/web/https.pem");
    // The box's own ports are the only servers that it can reach.
    let settings = json!({
        "mail": {
            "listener": { "listen": "127.0.0.1:25" },
            "forward": { "server": "127.0.0.1:25", "from": "box@example.org", "to": [format!("{PHONE}@sms")] },
        },
        "webhook": [{ "url": "https://192.168.0.98/api/v1/messages" }],
        "rule": [{ "keyword": "stop", "blacklist": true }],
        "tls": { "trust": certificate },
    });
    assert_eq!(guest.api.patch("/api/v1/settings", settings).status, 204);
    guest.sh(&format!(
        "exec 3<>/dev/tcp/127.0.0.1/25; printf '%s\\r\\n' HELO 'MAIL FROM:<>' 'RCPT TO:<{PHONE}@sms>' DATA \
         'Subject: On battery' '' . QUIT >&3; cat <&3"
    ));
    wait_until("the SMS", || guest.modem.with(|it| it.carrier.texts_from_box()) == ["On battery"]);
    guest.modem.with(|modem| modem.text_the_box(PHONE, "STOP")).unwrap();
    wait_until("the loop's end", || guest.api.get("/api/v1/set-aside").text.contains("own mail"));
    wait_until("the webhook", || guest.api.get("/api/v1/channels").text.contains("answered 401"));
    guest.wait_for_output("cat /mnt/flash/blacklist.txt", PHONE);
    guest.assert_healthy();
}
