-- +goose Up
CREATE TABLE persons (
    id              TEXT PRIMARY KEY,
    customer_number TEXT   NOT NULL UNIQUE,
    kind            TEXT,
    name            TEXT   NOT NULL,
    first_name      TEXT,
    second_name     TEXT,
    name_addition1  TEXT,
    name_addition2  TEXT,
    salutation      TEXT,
    title           TEXT,
    date_of_birth   TEXT,
    clerk           TEXT   NOT NULL DEFAULT 'null',
    consent         TEXT   NOT NULL DEFAULT 'null',
    confirmed_at    BIGINT,
    created_at      BIGINT NOT NULL,
    search_text     TEXT   NOT NULL
);
CREATE INDEX persons_by_name ON persons (search_text, id, kind);
CREATE INDEX persons_by_age ON persons (created_at, id, kind);

CREATE TABLE addresses (
    id           TEXT PRIMARY KEY,
    person_id    TEXT   NOT NULL REFERENCES persons (id),
    position     BIGINT NOT NULL,
    street       TEXT,
    house_number TEXT,
    po_box       TEXT,
    postal_code  TEXT   NOT NULL,
    city         TEXT   NOT NULL,
    district     TEXT,
    country      TEXT   NOT NULL,
    confirmed_at BIGINT
);
CREATE INDEX addresses_by_person ON addresses (person_id);
CREATE INDEX addresses_by_postal_code ON addresses (postal_code, person_id);

CREATE TABLE bank_accounts (
    id             TEXT PRIMARY KEY,
    person_id      TEXT   NOT NULL REFERENCES persons (id),
    holder         TEXT,
    iban           TEXT   NOT NULL,
    bic            TEXT,
    bank_name      TEXT,
    bank_code      TEXT,
    account_number TEXT,
    mandate        TEXT   NOT NULL,
    valid_until    TEXT,
    confirmed_at   BIGINT,
    created_at     BIGINT NOT NULL
);
CREATE INDEX bank_accounts_by_person ON bank_accounts (person_id);

CREATE TABLE contacts (
    id           TEXT PRIMARY KEY,
    person_id    TEXT   NOT NULL REFERENCES persons (id),
    kind         TEXT   NOT NULL,
    value        TEXT   NOT NULL,
    confirmed_at BIGINT,
    created_at   BIGINT NOT NULL,
    search_text  TEXT   NOT NULL
);
CREATE INDEX contacts_by_person ON contacts (person_id);
CREATE INDEX contacts_by_email ON contacts (search_text, person_id);

CREATE TABLE vendor_links (
    vendor     TEXT NOT NULL,
    vendor_key TEXT NOT NULL,
    person_id  TEXT NOT NULL REFERENCES persons (id),
    PRIMARY KEY (vendor, vendor_key),
    UNIQUE (person_id, vendor)
);
