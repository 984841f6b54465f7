-- +goose Up
-- One row ties a debt's invoice, debit and claim together. The three unique keys
-- are what lets each debt be debited once and handed over once.
CREATE TABLE debts (
    id             TEXT PRIMARY KEY,
    person_id      TEXT    NOT NULL REFERENCES persons (id),
    -- The number is the key: the id changes when a contract is linked anew.
    invoice_number TEXT    UNIQUE,
    invoice_id     TEXT,
    invoice_open   BIGINT  NOT NULL,
    issued_on      TEXT,
    debit_id       TEXT    UNIQUE,
    claim_id       TEXT    UNIQUE,
    dispute        TEXT    NOT NULL,
    watched        BOOLEAN NOT NULL
);
CREATE INDEX debts_by_person ON debts (person_id);
CREATE INDEX debts_watched ON debts (id) WHERE watched;

CREATE TABLE debt_payments (
    id             TEXT PRIMARY KEY,
    debt_id        TEXT   NOT NULL REFERENCES debts (id) ON DELETE CASCADE,
    person_id      TEXT   NOT NULL REFERENCES persons (id),
    -- Of a back payment, which this key lets be passed on once.
    transaction_id TEXT   UNIQUE,
    amount         BIGINT NOT NULL,
    received_by    TEXT   NOT NULL,
    received_at    BIGINT NOT NULL,
    -- NULL where no other vendor needs to hear of it.
    missing_at     TEXT,
    reason         TEXT,
    operation_id   TEXT,
    closed_at      BIGINT,
    note           TEXT
);
CREATE INDEX debt_payments_by_debt ON debt_payments (debt_id);
CREATE INDEX debt_payments_by_person ON debt_payments (person_id);
CREATE INDEX debt_payments_unbooked ON debt_payments (received_at, id) WHERE missing_at IS NOT NULL AND closed_at IS NULL;

CREATE TABLE planned_addresses (
    person_id  TEXT PRIMARY KEY REFERENCES persons (id),
    valid_from TEXT   NOT NULL,
    address    TEXT   NOT NULL,
    planned_at BIGINT NOT NULL
);
CREATE INDEX planned_addresses_by_day ON planned_addresses (valid_from);
