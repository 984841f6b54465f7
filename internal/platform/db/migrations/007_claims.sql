-- +goose Up
CREATE TABLE claims (
    id             TEXT PRIMARY KEY,
    person_id      TEXT   NOT NULL REFERENCES persons (id),
    file_number    TEXT   UNIQUE,
    invoice_number TEXT   NOT NULL,
    reason         TEXT,
    principal      BIGINT,
    terms          TEXT   NOT NULL,
    annotation     TEXT,
    vendor_info    TEXT,
    paid           BIGINT NOT NULL,
    outstanding    BIGINT NOT NULL,
    month          TEXT   NOT NULL,
    created_at     BIGINT NOT NULL,
    updated_at     BIGINT NOT NULL,

    phase          TEXT   NOT NULL,
    status_code    BIGINT,
    status_text    TEXT,
    closing_reason TEXT   NOT NULL,
    status_at      BIGINT,
    status_due     BIGINT NOT NULL,
    account_due    BIGINT NOT NULL
);
CREATE INDEX claims_by_invoice ON claims (invoice_number);
CREATE INDEX claims_by_person ON claims (person_id, created_at, id);
CREATE INDEX claims_by_age ON claims (created_at, id);
CREATE INDEX claims_by_update ON claims (updated_at, id);
CREATE INDEX claims_by_outstanding ON claims (outstanding, id);
CREATE INDEX claims_by_phase_and_update ON claims (phase, updated_at, id);
CREATE INDEX claims_by_phase_and_outstanding ON claims (phase, outstanding, id);
CREATE INDEX claims_due ON claims (id) WHERE status_due + account_due > 0;
-- These two hold all that the totals read.
CREATE INDEX claims_by_phase ON claims (phase, created_at, id, principal, paid, outstanding);
CREATE INDEX claims_by_month ON claims (month, phase, created_at, principal, paid, outstanding);

-- Claims that the feeds have named and that are no person's yet.
CREATE TABLE unlinked_claims (
    file_number    TEXT PRIMARY KEY,
    invoice_number TEXT,
    first_seen_at  BIGINT NOT NULL,

    phase          TEXT   NOT NULL,
    status_code    BIGINT,
    status_text    TEXT,
    closing_reason TEXT   NOT NULL,
    status_at      BIGINT,
    status_due     BIGINT NOT NULL,
    account_due    BIGINT NOT NULL
);
CREATE INDEX unlinked_claims_by_invoice ON unlinked_claims (invoice_number);
CREATE INDEX unlinked_claims_by_age ON unlinked_claims (first_seen_at, file_number);

-- The status feed's entries, to recognise those that come again.
CREATE TABLE claim_status_changes (
    file_number TEXT   NOT NULL,
    at          BIGINT NOT NULL,
    code        BIGINT NOT NULL,
    PRIMARY KEY (file_number, at, code)
);

-- The message feed's entries.
CREATE TABLE claim_inbox (
    id             TEXT PRIMARY KEY,
    file_number    TEXT,
    invoice_number TEXT,
    at             BIGINT NOT NULL,
    text           TEXT   NOT NULL
);
CREATE INDEX claim_inbox_by_age ON claim_inbox (at, id);
CREATE INDEX claim_inbox_by_file ON claim_inbox (file_number);

-- Our messages that mediaFinanz has confirmed, to tell a new one from an earlier twin.
CREATE TABLE claim_sent_messages (
    claim_id TEXT   NOT NULL REFERENCES claims (id) ON DELETE CASCADE,
    digest   TEXT   NOT NULL,
    times    BIGINT NOT NULL,
    PRIMARY KEY (claim_id, digest)
);
