-- +goose Up
-- How far each reader of the event log has come. Events are kept until all have read them.
CREATE TABLE log_cursors (
    name       TEXT PRIMARY KEY,
    epoch      TEXT   NOT NULL,
    position   BIGINT NOT NULL,
    started_at BIGINT NOT NULL
);

CREATE TABLE notices (
    id         TEXT PRIMARY KEY,
    kind       TEXT   NOT NULL,
    person_id  TEXT,
    subject_id TEXT   NOT NULL,
    at         BIGINT NOT NULL,
    content    TEXT   NOT NULL,
    mailed_at  BIGINT
);
CREATE INDEX notices_by_person ON notices (person_id, at);
CREATE INDEX notices_by_subject ON notices (subject_id);

CREATE TABLE notice_languages (
    person_id TEXT PRIMARY KEY,
    language  TEXT NOT NULL
);

-- Mail that has not left yet. One without a notice is an activation code, which is made when it is sent.
CREATE TABLE mails (
    id         TEXT PRIMARY KEY,
    person_id  TEXT,
    notice_id  TEXT,
    recipient  TEXT    NOT NULL,
    urgent     BOOLEAN NOT NULL,
    epoch      TEXT    NOT NULL,
    created_at BIGINT  NOT NULL,
    due_at     BIGINT  NOT NULL
);
CREATE INDEX mails_due ON mails (urgent, due_at, id);
CREATE INDEX mails_by_person ON mails (person_id);
CREATE INDEX mails_by_notice ON mails (notice_id);

CREATE TABLE webhook_deliveries (
    id         TEXT PRIMARY KEY,
    receiver   TEXT   NOT NULL,
    message_id TEXT   NOT NULL,
    payload    TEXT   NOT NULL,
    created_at BIGINT NOT NULL,
    due_at     BIGINT NOT NULL
);
CREATE INDEX webhook_deliveries_due ON webhook_deliveries (receiver, due_at, id);
CREATE INDEX webhook_deliveries_by_age ON webhook_deliveries (receiver, created_at);
