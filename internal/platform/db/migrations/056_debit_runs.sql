-- +goose Up
CREATE TABLE debit_runs (
    id             TEXT PRIMARY KEY,
    month          TEXT   NOT NULL,
    status         TEXT   NOT NULL,
    -- Who started it. Its debits are recorded under their name.
    caller_issuer  TEXT   NOT NULL,
    caller_subject TEXT   NOT NULL,
    caller_role    TEXT   NOT NULL,
    operation_id   TEXT,
    created_at     BIGINT NOT NULL,
    ended_at       BIGINT
);
CREATE UNIQUE INDEX debit_runs_running ON debit_runs (month) WHERE status = 'RUNNING';

CREATE TABLE debit_run_invoices (
    id              TEXT PRIMARY KEY,
    run_id          TEXT   NOT NULL REFERENCES debit_runs (id),
    number          BIGINT NOT NULL,
    contract_number TEXT   NOT NULL,
    person_id       TEXT   REFERENCES persons (id),
    invoice_id      TEXT,
    debt_id         TEXT,
    amount          BIGINT NOT NULL,
    status          TEXT   NOT NULL,
    reason          TEXT,
    explanation     TEXT   NOT NULL,
    operation_id    TEXT
);
CREATE INDEX debit_run_invoices_by_run ON debit_run_invoices (run_id, status, number, reason, amount);
CREATE INDEX debit_run_invoices_by_person ON debit_run_invoices (person_id);
