-- Users' queues. In `message.queue`, NULL is `default` and 0 is a message that only `history` has.
-- The id of a deleted queue is never reused, so its messages are left to `history` untouched.
CREATE TABLE queue (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE COLLATE NOCASE
) STRICT;

ALTER TABLE message ADD COLUMN queue INTEGER;
CREATE INDEX message_by_queue ON message (queue, folder) WHERE queue IS NOT NULL;

-- `counter` has every message. This has those outside `default`.
CREATE TABLE queue_counter (
    queue INTEGER NOT NULL,
    folder INTEGER NOT NULL,
    total INTEGER NOT NULL,
    unread INTEGER NOT NULL,
    PRIMARY KEY (queue, folder)
) STRICT, WITHOUT ROWID;

CREATE TRIGGER count_queue_insert AFTER INSERT ON message WHEN new.queue IS NOT NULL BEGIN
    INSERT INTO queue_counter VALUES (new.queue, new.folder, 1, new.unread)
        ON CONFLICT DO UPDATE SET total = total + 1, unread = unread + new.unread;
END;

CREATE TRIGGER count_queue_delete AFTER DELETE ON message WHEN old.queue IS NOT NULL BEGIN
    UPDATE queue_counter SET total = total - 1, unread = unread - old.unread
        WHERE queue = old.queue AND folder = old.folder;
END;

CREATE TRIGGER count_queue_update AFTER UPDATE OF status, unread, queue ON message
WHEN new.queue IS NOT NULL BEGIN
    UPDATE queue_counter SET total = total - 1, unread = unread - old.unread
        WHERE queue = old.queue AND folder = old.folder;
    INSERT INTO queue_counter VALUES (new.queue, new.folder, 1, new.unread)
        ON CONFLICT DO UPDATE SET total = total + 1, unread = unread + new.unread;
END;

-- The first rule that fits an incoming message decides its queue. 0 keyword, 1 sender, 2 modem.
CREATE TABLE rule (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    test INTEGER NOT NULL,
    value TEXT NOT NULL,
    queue INTEGER REFERENCES queue ON DELETE CASCADE
) STRICT;

-- Where a number's replies go, when that is not `default`.
CREATE TABLE last_writer (
    number TEXT PRIMARY KEY,
    queue INTEGER NOT NULL REFERENCES queue ON DELETE CASCADE
) STRICT, WITHOUT ROWID;

-- Where each run of messages from one day starts. It finds dates without an index on every message,
-- and stays right when the clock jumps.
CREATE TABLE day_start (
    message INTEGER PRIMARY KEY,
    day INTEGER NOT NULL
) STRICT;

INSERT INTO day_start SELECT id, day FROM (
    SELECT id, created / 86400 AS day, lag(created / 86400) OVER (ORDER BY id) AS before FROM message
) WHERE day IS NOT before;

CREATE TRIGGER note_day AFTER INSERT ON message
WHEN new.created / 86400 IS NOT (SELECT day FROM day_start ORDER BY message DESC LIMIT 1) BEGIN
    INSERT INTO day_start VALUES (new.id, new.created / 86400);
END;

CREATE TABLE traffic (
    hour INTEGER PRIMARY KEY,
    received INTEGER NOT NULL,
    sent INTEGER NOT NULL,
    failed INTEGER NOT NULL
) STRICT;

CREATE TRIGGER count_traffic AFTER INSERT ON event WHEN new.kind < 3 BEGIN
    INSERT INTO traffic VALUES (new.at / 3600, new.kind = 0, new.kind = 1, new.kind = 2)
        ON CONFLICT DO UPDATE SET received = received + excluded.received,
            sent = sent + excluded.sent, failed = failed + excluded.failed;
END;

-- 0 viewer, 1 operator, 2 admin. An admin's queue is `history`, whatever is stored.
ALTER TABLE user ADD COLUMN role INTEGER NOT NULL DEFAULT 2;
ALTER TABLE user ADD COLUMN queue INTEGER REFERENCES queue;

CREATE TABLE token (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    user TEXT NOT NULL REFERENCES user ON DELETE CASCADE,
    name TEXT NOT NULL,
    digest BLOB NOT NULL UNIQUE,
    created INTEGER NOT NULL
) STRICT;

CREATE TABLE audit (
    id INTEGER PRIMARY KEY,
    at INTEGER NOT NULL,
    user TEXT NOT NULL,
    address TEXT NOT NULL,
    action TEXT NOT NULL
) STRICT;

CREATE TABLE contact (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    phone TEXT NOT NULL,
    is_international INTEGER NOT NULL,
    notes TEXT NOT NULL,
    times INTEGER NOT NULL,
    -- Without case and accents. The groups have a comma before and after each.
    folded_name TEXT NOT NULL,
    folded_groups TEXT NOT NULL,
    UNIQUE (phone, name, notes)
) STRICT;

CREATE INDEX contact_by_name ON contact (folded_name);

CREATE TABLE poll (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    pattern TEXT NOT NULL,
    folded TEXT NOT NULL UNIQUE,
    count INTEGER NOT NULL DEFAULT 0
) STRICT;
