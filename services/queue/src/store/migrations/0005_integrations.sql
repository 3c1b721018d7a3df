-- Whom one of the gateway's channels tells of a message's outcome.
CREATE TABLE callback (
    message INTEGER PRIMARY KEY REFERENCES message ON DELETE CASCADE,
    channel TEXT NOT NULL,
    address TEXT NOT NULL,
    -- A bit for each kind of event.
    kinds INTEGER NOT NULL
) STRICT;

-- The latest alert on each subject of the last minutes, to know one that comes again.
CREATE TABLE seen_alert (
    subject BLOB PRIMARY KEY,
    digest BLOB NOT NULL,
    at INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

-- The alerts that a number has had in the current minute.
CREATE TABLE storm (
    number TEXT PRIMARY KEY,
    ends INTEGER NOT NULL,
    sent INTEGER NOT NULL,
    -- The message that waits for the minute's end, and what it tells of.
    summary INTEGER,
    folded INTEGER NOT NULL,
    headlines TEXT NOT NULL
) STRICT, WITHOUT ROWID;

ALTER TABLE traffic ADD COLUMN delivered INTEGER NOT NULL DEFAULT 0;
ALTER TABLE traffic ADD COLUMN undelivered INTEGER NOT NULL DEFAULT 0;

DROP TRIGGER count_traffic;

CREATE TRIGGER count_traffic AFTER INSERT ON event WHEN new.kind != 3 BEGIN
    INSERT INTO traffic
        VALUES (new.at / 3600, new.kind = 0, new.kind = 1, new.kind = 2, new.kind = 4, new.kind = 5)
        ON CONFLICT DO UPDATE SET received = received + excluded.received,
            sent = sent + excluded.sent, failed = failed + excluded.failed,
            delivered = delivered + excluded.delivered,
            undelivered = undelivered + excluded.undelivered;
END;
