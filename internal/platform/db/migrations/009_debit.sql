-- +goose Up
CREATE TABLE debit_sessions (
    id               TEXT PRIMARY KEY,
    person_id        TEXT   NOT NULL REFERENCES persons (id),
    bank_account_id  TEXT,
    mandate          TEXT   NOT NULL,
    reference        TEXT   NOT NULL,
    -- The reference, until a newer session takes it over.
    vendor_key       TEXT   UNIQUE,
    mark             TEXT   NOT NULL,
    status           TEXT   NOT NULL,
    requested_amount BIGINT,
    amount           BIGINT NOT NULL,
    currency         TEXT   NOT NULL,
    open_amount      BIGINT,
    details          TEXT   NOT NULL,
    transactions     TEXT   NOT NULL,
    as_of            BIGINT,
    created_at       BIGINT NOT NULL,
    -- Of created_at, in Berlin. The two databases share no function for it.
    month            TEXT   NOT NULL,
    -- Before 1970 where it was never returned, so that it can be sorted by.
    returned_at      BIGINT NOT NULL,
    check_at         BIGINT,
    failures         BIGINT NOT NULL,
    revision         BIGINT NOT NULL
);
CREATE INDEX debit_sessions_by_person ON debit_sessions (person_id, created_at, id);
CREATE INDEX debit_sessions_by_age ON debit_sessions (created_at, id);
CREATE INDEX debit_sessions_by_status ON debit_sessions (status, created_at, id);
CREATE INDEX debit_sessions_by_amount ON debit_sessions (amount, id);
CREATE INDEX debit_sessions_by_return ON debit_sessions (returned_at, id);
CREATE INDEX debit_sessions_by_status_and_amount ON debit_sessions (status, amount, id);
CREATE INDEX debit_sessions_by_status_and_return ON debit_sessions (status, returned_at, id);
CREATE INDEX debit_sessions_to_check ON debit_sessions (check_at, id) WHERE check_at IS NOT NULL;
-- Totals are read from these two alone.
CREATE INDEX debit_totals_by_status ON debit_sessions (status, currency, amount, open_amount, month, created_at, returned_at);
CREATE INDEX debit_totals_by_month ON debit_sessions (month, currency, amount, open_amount, status, created_at, returned_at);

-- Linked customers whose sessions are still to be brought in.
CREATE TABLE debit_imports (
    person_id TEXT PRIMARY KEY REFERENCES persons (id),
    customer  TEXT   NOT NULL,
    due_at    BIGINT NOT NULL,
    failures  BIGINT NOT NULL
);
CREATE INDEX debit_imports_due ON debit_imports (due_at, person_id);

CREATE TABLE past_mandates (
    id              TEXT PRIMARY KEY,
    person_id       TEXT   NOT NULL REFERENCES persons (id),
    bank_account_id TEXT   NOT NULL,
    iban            TEXT   NOT NULL,
    reference       TEXT   NOT NULL,
    signed_on       TEXT   NOT NULL,
    ending          TEXT   NOT NULL,
    ended_at        BIGINT NOT NULL,
    ended_by        TEXT   NOT NULL
);
CREATE INDEX past_mandates_by_person ON past_mandates (person_id, ended_at, id);
