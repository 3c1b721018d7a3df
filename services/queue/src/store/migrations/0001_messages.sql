-- Times are Unix seconds. SQLite stores NULL, 0 and 1 in no bytes at all, so the columns of
-- `message` that are rarely used cost one byte a row.

-- A modem with the SIM that it held.
CREATE TABLE line (
    id INTEGER PRIMARY KEY,
    modem TEXT NOT NULL,
    imsi TEXT,
    imei TEXT,
    own_number TEXT
) STRICT;

-- Short texts that many messages repeat: service centres and authors.
CREATE TABLE label (
    id INTEGER PRIMARY KEY,
    text TEXT NOT NULL UNIQUE
) STRICT;

CREATE TABLE message (
    -- Never reused: events, the search index and other programs refer to it.
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    -- 0 received, 1 queued, 2 sent, 3 delivered, 4 undelivered, 5 failed
    status INTEGER NOT NULL,
    -- 0 inbox, 1 outgoing, 2 sent, 3 failed
    folder INTEGER AS (CASE WHEN status < 2 THEN status WHEN status < 5 THEN 2 ELSE 3 END),
    unread INTEGER NOT NULL DEFAULT 0,
    incomplete INTEGER NOT NULL DEFAULT 0,
    report INTEGER NOT NULL DEFAULT 0,
    parts INTEGER NOT NULL DEFAULT 1,
    delivered_parts INTEGER NOT NULL DEFAULT 0,
    -- TP-DCS, or NULL for what could not be decoded.
    coding INTEGER,
    created INTEGER NOT NULL,
    sent INTEGER,
    line INTEGER,
    smsc INTEGER,
    author INTEGER,
    -- The type-of-address octet, or NULL for the usual 0x91.
    number_type INTEGER,
    number TEXT NOT NULL,
    error TEXT,
    -- The user data header, where it holds ports or came from the user.
    header BLOB,
    data BLOB,
    text TEXT NOT NULL
) STRICT;

CREATE INDEX message_by_folder ON message (folder);

CREATE TABLE counter (
    folder INTEGER PRIMARY KEY,
    total INTEGER NOT NULL DEFAULT 0,
    unread INTEGER NOT NULL DEFAULT 0
) STRICT;

INSERT INTO counter (folder) VALUES (0), (1), (2), (3);

CREATE TRIGGER count_insert AFTER INSERT ON message BEGIN
    UPDATE counter SET total = total + 1, unread = unread + new.unread WHERE folder = new.folder;
END;

CREATE TRIGGER count_delete AFTER DELETE ON message BEGIN
    UPDATE counter SET total = total - 1, unread = unread - old.unread WHERE folder = old.folder;
END;

CREATE TRIGGER count_update AFTER UPDATE OF status, unread ON message BEGIN
    UPDATE counter SET total = total - 1, unread = unread - old.unread WHERE folder = old.folder;
    UPDATE counter SET total = total + 1, unread = unread + new.unread WHERE folder = new.folder;
END;

-- Holds only which message has which term. Terms arrive already folded.
CREATE VIRTUAL TABLE search USING fts5 (
    terms, content = '', columnsize = 0, detail = none, tokenize = 'ascii'
);

CREATE VIRTUAL TABLE search_term USING fts5vocab (search, instance);

CREATE TABLE note (
    id INTEGER PRIMARY KEY,
    message INTEGER NOT NULL REFERENCES message ON DELETE CASCADE,
    at INTEGER NOT NULL,
    text TEXT NOT NULL
) STRICT;

CREATE INDEX note_by_message ON note (message);

-- What a queued message needs until it is sent or has failed.
CREATE TABLE job (
    message INTEGER PRIMARY KEY REFERENCES message ON DELETE CASCADE,
    priority INTEGER NOT NULL,
    -- Cleared when the time comes.
    not_before INTEGER,
    expires INTEGER,
    max_attempts INTEGER NOT NULL,
    -- With these, the text splits into the same parts every time.
    autosplit INTEGER NOT NULL,
    languages BLOB NOT NULL,
    unicode INTEGER NOT NULL,
    validity INTEGER,
    smsc TEXT,
    -- The only modem that may send it; the one that sent its first parts; the last that failed.
    wanted_modem TEXT,
    started_on TEXT,
    failed_on TEXT,
    -- Counted from 0. Attempts and unknown outcomes are those of this part.
    next_part INTEGER NOT NULL DEFAULT 0,
    attempts INTEGER NOT NULL DEFAULT 0,
    unknowns INTEGER NOT NULL DEFAULT 0,
    -- Outlives `claimed_by`, so that a confirmation that comes late can still be credited.
    claim INTEGER,
    claimed_by TEXT,
    claim_run INTEGER,
    -- The newest event at the claim. A report after it may be an early one for this part.
    claim_event INTEGER
) STRICT;

CREATE INDEX job_in_turn ON job (priority DESC, message) WHERE not_before IS NULL;
CREATE INDEX job_by_time ON job (not_before) WHERE not_before IS NOT NULL;
CREATE INDEX job_by_expiry ON job (expires) WHERE expires IS NOT NULL;
CREATE INDEX job_by_claim ON job (claim) WHERE claim IS NOT NULL;
CREATE INDEX job_by_claimant ON job (claimed_by) WHERE claimed_by IS NOT NULL;
CREATE INDEX job_by_starter ON job (started_on) WHERE started_on IS NOT NULL;

-- A sent part whose status report has not come.
CREATE TABLE awaited_report (
    id INTEGER PRIMARY KEY,
    message INTEGER NOT NULL REFERENCES message ON DELETE CASCADE,
    modem TEXT NOT NULL,
    reference INTEGER NOT NULL,
    sent INTEGER NOT NULL
) STRICT;

CREATE INDEX awaited_by_reference ON awaited_report (modem, reference);
CREATE INDEX awaited_by_message ON awaited_report (message);

-- A received part, raw, whose message is not whole yet.
CREATE TABLE fragment (
    -- The modem, sender, reference and total that the parts share.
    family TEXT NOT NULL,
    sequence INTEGER NOT NULL,
    line INTEGER NOT NULL,
    pdu TEXT NOT NULL,
    -- The same content came before, so it may be a late repeat from a message that is whole.
    is_echo INTEGER NOT NULL,
    PRIMARY KEY (family, sequence)
) STRICT, WITHOUT ROWID;

-- The latest PDUs, to know one that comes again.
CREATE TABLE seen_pdu (
    id INTEGER PRIMARY KEY,
    digest BLOB NOT NULL UNIQUE
) STRICT;

-- The latest idempotency keys, and the consecutive messages that each one made.
CREATE TABLE request (
    id INTEGER PRIMARY KEY,
    key_digest BLOB NOT NULL UNIQUE,
    content_digest BLOB NOT NULL,
    first_message INTEGER NOT NULL
) STRICT;

CREATE TABLE event (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    -- 0 received, 1 sent, 2 failed, 3 report, 4 delivered, 5 undelivered
    kind INTEGER NOT NULL,
    at INTEGER NOT NULL,
    message INTEGER,
    line INTEGER,
    -- Of the last part sent.
    reference INTEGER,
    -- Of a report.
    pdu TEXT
) STRICT;

-- The last event that each reader has dealt with.
CREATE TABLE reader (
    name TEXT PRIMARY KEY,
    position INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

INSERT INTO reader VALUES ('.spool', 0);

-- The file that a message came from, until it is written to `sent` or `failed`.
CREATE TABLE spool_origin (
    message INTEGER PRIMARY KEY REFERENCES message ON DELETE CASCADE,
    name TEXT NOT NULL,
    -- NULL for a bad file, which has been moved already.
    content BLOB
) STRICT;

-- PINs that were given to a SIM and have not been seen to work.
CREATE TABLE tried_pin (
    modem TEXT NOT NULL,
    digest BLOB NOT NULL,
    PRIMARY KEY (modem, digest)
) STRICT, WITHOUT ROWID;

CREATE TABLE user (
    name TEXT PRIMARY KEY,
    -- Argon2, or NULL for the factory's password.
    password TEXT,
    generation INTEGER NOT NULL DEFAULT 0
) STRICT, WITHOUT ROWID;

INSERT INTO user (name) VALUES ('admin');
