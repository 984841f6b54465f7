-- +goose Up
-- Two purchases on one day can share a reference number.
CREATE TABLE credit_reports (
    id                    TEXT PRIMARY KEY,
    person_id             TEXT   NOT NULL REFERENCES persons (id),
    reference_number      TEXT,
    identification_number TEXT,
    product               TEXT   NOT NULL,
    status                TEXT   NOT NULL,
    legitimate_interest   TEXT,
    requested_by          TEXT,
    wish                  TEXT   NOT NULL,
    current_delivery_id   TEXT,
    solvency_index        BIGINT NOT NULL, -- 0 without one, so that it sorts
    index_change          BIGINT NOT NULL,
    credit_limit          TEXT   NOT NULL,
    as_of                 BIGINT,
    terms                 TEXT   NOT NULL,
    terms_as_of           BIGINT,
    monitored_until       TEXT   NOT NULL, -- '' for never, 9999-12-31 for open-ended
    created_at            BIGINT NOT NULL
);
CREATE INDEX credit_reports_by_reference ON credit_reports (reference_number);
CREATE INDEX credit_reports_by_person ON credit_reports (person_id, created_at, id);
CREATE INDEX credit_reports_by_age ON credit_reports (created_at, id);
CREATE INDEX credit_reports_by_status ON credit_reports (status, created_at, id);
CREATE INDEX credit_reports_by_index ON credit_reports (solvency_index, id);
CREATE INDEX credit_reports_by_change ON credit_reports (index_change, id);
CREATE INDEX credit_reports_by_end ON credit_reports (monitored_until, id);

CREATE TABLE credit_deliveries (
    id             TEXT PRIMARY KEY,
    report_id      TEXT    NOT NULL REFERENCES credit_reports (id),
    kind           TEXT    NOT NULL,
    solvency_index BIGINT,
    has_pdf        BOOLEAN NOT NULL,
    created_at     BIGINT  NOT NULL
);
CREATE INDEX credit_deliveries_by_report ON credit_deliveries (report_id, created_at, id);

CREATE TABLE credit_documents (
    delivery_id TEXT PRIMARY KEY REFERENCES credit_deliveries (id),
    xml         BYTEA NOT NULL,
    pdf         BYTEA
);

-- An entry is noted before it is fetched, because fetching may mark it as read.
CREATE TABLE credit_mailbox (
    reference_number TEXT NOT NULL,
    entry_number     TEXT NOT NULL,
    due_at           BIGINT, -- NULL once it is stored
    PRIMARY KEY (reference_number, entry_number)
);
CREATE INDEX credit_mailbox_due ON credit_mailbox (due_at) WHERE due_at IS NOT NULL;

-- Identification numbers that were linked, and whose orders are still to be brought in.
CREATE TABLE credit_imports (
    identification_number TEXT PRIMARY KEY,
    person_id             TEXT NOT NULL REFERENCES persons (id)
);
