-- +goose Up
CREATE TABLE bills (
    id              TEXT PRIMARY KEY,
    person_id       TEXT   NOT NULL REFERENCES persons (id),
    number          TEXT   NOT NULL UNIQUE,
    -- No key to contracts: an old bill's may never be imported.
    contract_number TEXT,
    contract_id     TEXT,
    amount          BIGINT NOT NULL,
    open_amount     BIGINT,
    issued_on       TEXT,
    due_on          TEXT,
    period_from     TEXT,
    period_until    TEXT,
    consumption     TEXT,
    unit            TEXT,
    document        TEXT,
    as_of           BIGINT NOT NULL,
    created_at      BIGINT NOT NULL,
    list_order      TEXT   NOT NULL
);
CREATE INDEX bills_by_person ON bills (person_id, list_order);
