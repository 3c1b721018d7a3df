-- Its spool file, from the spool's folder.
ALTER TABLE event ADD COLUMN file TEXT;

-- Messages to delete once every reader has passed the event.
CREATE TABLE discard (
    message INTEGER PRIMARY KEY,
    event INTEGER NOT NULL
) STRICT;

CREATE INDEX discard_by_event ON discard (event);

-- An event that a channel could not deliver, or a mail that could not be used.
CREATE TABLE aside (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    channel TEXT NOT NULL,
    key TEXT NOT NULL,
    at INTEGER NOT NULL,
    reason TEXT NOT NULL,
    mail TEXT,
    event INTEGER,
    kind INTEGER,
    message INTEGER,
    UNIQUE (channel, key)
) STRICT;

CREATE INDEX aside_by_message ON aside (message);

-- How far a mailbox has been read.
CREATE TABLE mark (
    key TEXT PRIMARY KEY,
    value INTEGER NOT NULL
) STRICT, WITHOUT ROWID;
