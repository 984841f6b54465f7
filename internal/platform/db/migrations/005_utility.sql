-- +goose Up
CREATE TABLE billing_units (
    id              TEXT PRIMARY KEY,
    person_id       TEXT   NOT NULL REFERENCES persons (id),
    number          BIGINT NOT NULL UNIQUE,
    invoice_address TEXT   NOT NULL,
    recipient_id    TEXT   REFERENCES persons (id),
    recipient_name  TEXT,
    assignments     TEXT   NOT NULL,
    note            TEXT,
    measure         TEXT   NOT NULL,
    confirmed_at    BIGINT
);
CREATE INDEX billing_units_by_person ON billing_units (person_id);
CREATE INDEX billing_units_by_recipient ON billing_units (recipient_id) WHERE recipient_id IS NOT NULL;

CREATE TABLE supply_points (
    id           TEXT PRIMARY KEY,
    number       BIGINT UNIQUE,
    address      TEXT NOT NULL,
    owner_id     TEXT REFERENCES persons (id),
    confirmed_at BIGINT
);

CREATE TABLE utility_terms (
    contract_id     TEXT PRIMARY KEY REFERENCES contracts (id),
    division        TEXT NOT NULL,
    tariffs         TEXT NOT NULL,
    instalments     TEXT NOT NULL,
    billing_unit_id TEXT REFERENCES billing_units (id),
    supply_point_id TEXT REFERENCES supply_points (id),
    confirmed_at    BIGINT
);
CREATE INDEX utility_terms_by_billing_unit ON utility_terms (billing_unit_id);
CREATE INDEX utility_terms_by_supply_point ON utility_terms (supply_point_id);

-- A meter has a row for each contract, so that no tenant sees the last one's readings.
CREATE TABLE meters (
    id          TEXT PRIMARY KEY,
    contract_id TEXT    NOT NULL REFERENCES contracts (id),
    number      TEXT    NOT NULL,
    removed     BOOLEAN NOT NULL,
    UNIQUE (contract_id, number)
);
CREATE INDEX meters_by_number ON meters (number);

CREATE TABLE registers (
    id          TEXT PRIMARY KEY,
    contract_id TEXT   NOT NULL REFERENCES contracts (id),
    meter_id    TEXT   NOT NULL REFERENCES meters (id),
    position    BIGINT NOT NULL,
    obis_code   TEXT,
    number      TEXT,
    unit        TEXT,
    digits      BIGINT
);
CREATE INDEX registers_by_meter ON registers (meter_id);

CREATE TABLE readings (
    id          TEXT PRIMARY KEY,
    contract_id TEXT   NOT NULL REFERENCES contracts (id),
    register_id TEXT   NOT NULL REFERENCES registers (id),
    value       TEXT   NOT NULL,
    read_at     BIGINT NOT NULL,
    status      TEXT   NOT NULL
);
CREATE INDEX readings_by_register ON readings (register_id, read_at);

CREATE TABLE payment_blocks (
    booking_number BIGINT PRIMARY KEY,
    person_id      TEXT   NOT NULL REFERENCES persons (id),
    valid_until    TEXT,
    reason         TEXT,
    set_at         BIGINT NOT NULL
);
CREATE INDEX payment_blocks_by_person ON payment_blocks (person_id);

-- Schleupen's ids of contacts and addresses. A contact's outlasts it until its removal is sent.
CREATE TABLE schleupen_keys (
    id         TEXT PRIMARY KEY,
    vendor_key TEXT NOT NULL
);
