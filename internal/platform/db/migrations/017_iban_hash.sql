-- +goose Up
-- IBANs are looked up here: by a keyed hash where they are encrypted, and else as they are.
ALTER TABLE bank_accounts ADD COLUMN iban_hash TEXT NOT NULL DEFAULT '';
UPDATE bank_accounts SET iban_hash = iban;
CREATE INDEX bank_accounts_by_iban_hash ON bank_accounts (iban_hash, person_id);
