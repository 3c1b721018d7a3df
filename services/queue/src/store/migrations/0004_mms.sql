-- What an MMS has beside its text. The messages of one request share it.
CREATE TABLE media (
    id INTEGER PRIMARY KEY,
    subject TEXT
) STRICT;

ALTER TABLE message ADD COLUMN media INTEGER;

CREATE INDEX message_by_media ON message (media) WHERE media IS NOT NULL;

CREATE TRIGGER drop_media AFTER DELETE ON message WHEN old.media IS NOT NULL BEGIN
    DELETE FROM media WHERE id = old.media AND NOT EXISTS (SELECT 1 FROM message WHERE media = old.media);
END;

-- The messages, with each one's subject as a part of its text.
CREATE VIEW searchable AS
SELECT id, folder, queue, created, number,
    text || coalesce(' ' || (SELECT subject FROM media WHERE id = message.media), '') AS text
FROM message;

CREATE TABLE attachment (
    -- Never reused, so that a slow reader cannot run on into somebody else's.
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    media INTEGER NOT NULL REFERENCES media ON DELETE CASCADE,
    content_type TEXT NOT NULL,
    name TEXT NOT NULL,
    size INTEGER NOT NULL
) STRICT;

CREATE INDEX attachment_by_media ON attachment (media);

-- In pieces, because SQLite copies a whole value in memory.
CREATE TABLE chunk (
    attachment INTEGER NOT NULL REFERENCES attachment ON DELETE CASCADE,
    start INTEGER NOT NULL,
    data BLOB NOT NULL,
    PRIMARY KEY (attachment, start)
) STRICT;

ALTER TABLE job ADD COLUMN is_mms INTEGER NOT NULL DEFAULT 0;

DROP INDEX job_in_turn;
CREATE INDEX job_in_turn ON job (is_mms, priority DESC, message) WHERE not_before IS NULL;

-- An MMS to download, or the word to the MMSC that one has been.
CREATE TABLE errand (
    claim INTEGER PRIMARY KEY,
    -- The notification of a download, or else what to post.
    pdu BLOB NOT NULL,
    is_download INTEGER NOT NULL,
    line INTEGER NOT NULL,
    -- Of the SMS that brought the notification.
    sender TEXT NOT NULL,
    sent INTEGER,
    -- NULL until the inbox shows it.
    message INTEGER REFERENCES message ON DELETE CASCADE,
    -- Its event is in the log.
    is_announced INTEGER NOT NULL,
    tries INTEGER NOT NULL,
    -- NULL while the settings forbid it.
    due INTEGER,
    expires INTEGER NOT NULL
) STRICT;

CREATE INDEX errand_by_message ON errand (message);

-- A sent MMS and its delivery report. Either may come first.
CREATE TABLE mms_report (
    id INTEGER PRIMARY KEY,
    mmsc_id TEXT NOT NULL UNIQUE,
    message INTEGER REFERENCES message ON DELETE CASCADE,
    status INTEGER
) STRICT;

CREATE INDEX mms_report_by_message ON mms_report (message);
