-- +goose Up
CREATE TABLE operations (
    id              TEXT PRIMARY KEY,
    sequence        BIGINT  NOT NULL UNIQUE,
    parent_id       TEXT    REFERENCES operations (id),
    retried_as      TEXT,
    kind            TEXT    NOT NULL,
    status          TEXT    NOT NULL,
    vendor          TEXT,
    person_id       TEXT,
    subject_id      TEXT,
    staff_only      BOOLEAN NOT NULL,
    caller          TEXT    NOT NULL,
    caller_role     TEXT    NOT NULL,
    idempotency_key TEXT,
    input_hash      TEXT    NOT NULL,
    errors          TEXT    NOT NULL,
    progress        TEXT    NOT NULL,
    settlements     TEXT    NOT NULL,
    created_at      BIGINT  NOT NULL,
    updated_at      BIGINT  NOT NULL,

    write_name      TEXT    NOT NULL,
    input           TEXT    NOT NULL,
    output          TEXT    NOT NULL,
    tags            TEXT    NOT NULL,
    lane            TEXT    NOT NULL,
    phase           TEXT    NOT NULL,
    attempt         BIGINT  NOT NULL,
    revision        BIGINT  NOT NULL,
    uncertain       BOOLEAN NOT NULL,
    announced       TEXT    NOT NULL,
    due_at          BIGINT,
    waiting_since   BIGINT  NOT NULL,
    expires_at      BIGINT  NOT NULL
);
CREATE UNIQUE INDEX operations_by_key ON operations (caller, idempotency_key);
-- These come first: between equals SQLite takes the later index, and those below narrow more.
CREATE INDEX operations_by_vendor ON operations (vendor, sequence);
CREATE INDEX operations_by_kind ON operations (kind, sequence);
CREATE INDEX operations_due ON operations (vendor, due_at) WHERE due_at IS NOT NULL;
CREATE INDEX operations_in_lane ON operations (lane, sequence) WHERE phase IN ('send', 'sending', 'look-up', 'review');
CREATE INDEX operations_by_parent ON operations (parent_id) WHERE parent_id IS NOT NULL;
CREATE INDEX operations_by_person ON operations (person_id, sequence);
CREATE INDEX operations_by_subject ON operations (subject_id, sequence);
CREATE INDEX operations_by_status ON operations (status, sequence);

CREATE TABLE attempts (
    operation_id TEXT   NOT NULL REFERENCES operations (id),
    number       BIGINT NOT NULL,
    started_at   BIGINT NOT NULL,
    ended_at     BIGINT,
    outcome      TEXT,
    vendor_code  TEXT,
    PRIMARY KEY (operation_id, number)
);
