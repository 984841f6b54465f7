-- +goose Up
-- The entries themselves are derived from debits, claims and invoices when the gateway starts.
ALTER TABLE debit_sessions ADD COLUMN debt_id TEXT;
UPDATE debit_sessions SET debt_id = (SELECT id FROM debts WHERE debit_id = debit_sessions.id)
WHERE id IN (SELECT debit_id FROM debts WHERE invoice_number IS NOT NULL);

-- Notifications about sessions that are not known, until Micropayment has been asked.
CREATE TABLE debit_notifications (
    vendor_key TEXT PRIMARY KEY,
    due_at     BIGINT NOT NULL,
    failures   BIGINT NOT NULL
);

-- Persons whose debits and claims must be read again after a restore.
CREATE TABLE ledger_recoveries (
    person_id TEXT PRIMARY KEY REFERENCES persons (id)
);

CREATE TABLE old_debts AS SELECT * FROM debts;
CREATE TABLE old_payments AS SELECT * FROM debt_payments WHERE missing_at IS NOT NULL;
DROP TABLE debt_payments;
DROP TABLE debts;

-- A payment at entervo that staff closed without booking it was no new money.
UPDATE old_payments SET missing_at = NULL
WHERE received_by = 'ENTERVO' AND closed_at IS NOT NULL
  AND NOT EXISTS (SELECT 1 FROM old_debts d JOIN debit_sessions s ON s.id = d.debit_id
                  WHERE d.id = old_payments.debt_id AND old_payments.missing_at = 'MICROPAYMENT' AND s.transactions LIKE '%"kind":"EXTERNAL"%')
  AND NOT EXISTS (SELECT 1 FROM old_debts d JOIN claims c ON c.id = d.claim_id
                  WHERE d.id = old_payments.debt_id AND old_payments.missing_at = 'MEDIAFINANZ' AND c.paid >= old_payments.amount);

CREATE TABLE debts (
    id               TEXT PRIMARY KEY,
    person_id        TEXT    NOT NULL REFERENCES persons (id),
    -- The stage and the sum of the entries, kept with each change for lists and totals.
    stage            TEXT    NOT NULL,
    open_amount      BIGINT  NOT NULL,
    created_at       BIGINT  NOT NULL,
    updated_at       BIGINT  NOT NULL,
    dispute          TEXT    NOT NULL,
    -- The debit or claim that it began as, unless it began as an invoice.
    origin_id        TEXT,
    claims           TEXT    NOT NULL,
    -- entervo's id of the invoice is the key: ours changes when a contract is linked anew.
    invoice_number   TEXT    UNIQUE,
    invoice_id       TEXT,
    issued_on        TEXT,
    due_on           TEXT,
    invoice_charge   BIGINT  NOT NULL,
    invoice_open     BIGINT  NOT NULL,
    invoice_floor    BIGINT  NOT NULL,
    invoice_booked   BIGINT  NOT NULL,
    invoice_obstacle TEXT,
    invoice_seen_at  BIGINT,
    invoice_due      BOOLEAN NOT NULL,
    watched          BOOLEAN NOT NULL,
    -- Its person has been erased, and its entries are kept for the legal period.
    archived         BOOLEAN NOT NULL
);
CREATE INDEX debts_by_person ON debts (person_id, created_at, id);
CREATE INDEX debts_by_age ON debts (created_at, id);
CREATE INDEX debts_by_stage ON debts (stage, created_at, id, open_amount);
CREATE INDEX debts_by_amount ON debts (open_amount, id);
CREATE INDEX debts_watched ON debts (id) WHERE watched;
CREATE INDEX debts_due ON debts (id) WHERE invoice_due;
CREATE INDEX debts_archived ON debts (updated_at) WHERE archived;

INSERT INTO debts (id, person_id, stage, open_amount, created_at, updated_at, dispute, origin_id, claims, invoice_number, invoice_id,
                   issued_on, invoice_charge, invoice_open, invoice_floor, invoice_booked, invoice_due, watched, archived)
SELECT d.id, d.person_id, 'INVOICED', 0,
       COALESCE((SELECT created_at FROM debit_sessions WHERE id = d.debit_id), (SELECT created_at FROM claims WHERE id = d.claim_id), 0), 0,
       d.dispute, CASE WHEN d.invoice_number IS NULL THEN d.debit_id END,
       COALESCE('[{"id":"' || d.claim_id || '"}]', 'null'), d.invoice_number, d.invoice_id, d.issued_on,
       d.invoice_open + booked + received, d.invoice_open + booked, 0, booked + dismissed, FALSE, d.watched, FALSE
FROM (SELECT old_debts.*,
        (SELECT CAST(COALESCE(SUM(amount), 0) AS BIGINT) FROM old_payments WHERE debt_id = old_debts.id AND missing_at = 'ENTERVO' AND closed_at IS NOT NULL) AS booked,
        (SELECT CAST(COALESCE(SUM(amount), 0) AS BIGINT) FROM old_payments WHERE debt_id = old_debts.id AND received_by = 'ENTERVO') AS received,
        (SELECT CAST(COALESCE(SUM(amount), 0) AS BIGINT) FROM old_payments WHERE debt_id = old_debts.id AND missing_at IS NULL) AS dismissed
      FROM old_debts) d;

-- Rows are only ever added. The id is made of the debt, the source and the entry's number within it.
CREATE TABLE ledger_entries (
    id         TEXT PRIMARY KEY,
    debt_id    TEXT   NOT NULL REFERENCES debts (id),
    person_id  TEXT   NOT NULL REFERENCES persons (id),
    position   BIGINT NOT NULL,
    kind       TEXT   NOT NULL,
    amount     BIGINT NOT NULL,
    vendor     TEXT,
    at         BIGINT NOT NULL,
    -- Of at, in Berlin.
    month      TEXT   NOT NULL,
    -- The debit or claim that it comes from.
    subject_id TEXT,
    -- The vendor's transaction, or the vendor's total, that it records.
    source     TEXT   NOT NULL,
    note       TEXT
);
CREATE UNIQUE INDEX ledger_entries_by_debt ON ledger_entries (debt_id, position);
CREATE INDEX ledger_entries_by_person ON ledger_entries (person_id, at, id);
CREATE INDEX ledger_entries_by_age ON ledger_entries (at, id);
CREATE INDEX ledger_entries_by_kind ON ledger_entries (kind, at, id);
-- Totals are read from this alone.
CREATE INDEX ledger_totals ON ledger_entries (month, kind, vendor, amount, at);

-- Money that a vendor must be told of, or that staff must assign.
CREATE TABLE debt_payments (
    id           TEXT PRIMARY KEY,
    debt_id      TEXT    NOT NULL REFERENCES debts (id),
    person_id    TEXT    NOT NULL REFERENCES persons (id),
    -- What it passes on: a vendor's transaction, or an entry.
    origin       TEXT,
    amount       BIGINT  NOT NULL,
    received_by  TEXT    NOT NULL,
    received_at  BIGINT  NOT NULL,
    created_at   BIGINT  NOT NULL,
    missing_at   TEXT,
    -- The debit or claim on which it is to be booked.
    target_id    TEXT,
    echoes       TEXT    NOT NULL,
    reason       TEXT    NOT NULL,
    operation_id TEXT,
    listed       BOOLEAN NOT NULL,
    closed_at    BIGINT,
    note         TEXT
);
CREATE INDEX debt_payments_by_debt ON debt_payments (debt_id);
CREATE INDEX debt_payments_by_person ON debt_payments (person_id);
CREATE INDEX debt_payments_by_operation ON debt_payments (operation_id);
CREATE INDEX debt_payments_listed ON debt_payments (received_at, id) WHERE listed;

INSERT INTO debt_payments (id, debt_id, person_id, origin, amount, received_by, received_at, created_at, missing_at, target_id, echoes, reason,
                           operation_id, listed, closed_at, note)
SELECT p.id, p.debt_id, p.person_id, p.transaction_id, p.amount, p.received_by, p.received_at, p.received_at, p.missing_at,
       CASE WHEN p.reason = 'COLLECTION_ENDED' THEN NULL WHEN p.missing_at = 'MEDIAFINANZ' THEN d.claim_id WHEN p.missing_at = 'MICROPAYMENT' THEN d.debit_id END,
       'null', p.reason, p.operation_id,
       p.closed_at IS NULL AND NOT EXISTS (SELECT 1 FROM operations WHERE id = p.operation_id AND status IN ('QUEUED', 'RUNNING', 'SUCCEEDED')),
       p.closed_at, p.note
FROM old_payments p JOIN old_debts d ON d.id = p.debt_id WHERE p.missing_at IS NOT NULL;

DROP TABLE old_payments;
DROP TABLE old_debts;
