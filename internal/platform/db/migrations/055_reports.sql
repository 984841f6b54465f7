-- +goose Up
-- Reports read these three tables. They are derived from ledger entries and debits, which say whether they are in.
ALTER TABLE ledger_entries ADD COLUMN summed BOOLEAN NOT NULL DEFAULT FALSE;
CREATE INDEX ledger_entries_to_sum ON ledger_entries (at) WHERE NOT summed;
ALTER TABLE debit_sessions ADD COLUMN copied_revision BIGINT NOT NULL DEFAULT -1;
CREATE INDEX debit_sessions_to_copy ON debit_sessions (id) WHERE copied_revision <> revision;

CREATE TABLE ledger_days (
    -- In Berlin.
    day     TEXT   NOT NULL,
    kind    TEXT   NOT NULL,
    -- Empty for staff's own entries.
    vendor  TEXT   NOT NULL,
    month   TEXT   NOT NULL,
    entries BIGINT NOT NULL,
    amount  BIGINT NOT NULL,
    PRIMARY KEY (day, kind, vendor)
);

-- What came in during a month on the debts that were handed over in the month `cohort`.
CREATE TABLE claim_recoveries (
    cohort TEXT   NOT NULL,
    month  TEXT   NOT NULL,
    amount BIGINT NOT NULL,
    PRIMARY KEY (cohort, month)
);

-- The debits' transactions in euros, so that they can be found by date.
CREATE TABLE debit_transactions (
    id         TEXT PRIMARY KEY,
    session_id TEXT   NOT NULL REFERENCES debit_sessions (id) ON DELETE CASCADE,
    kind       TEXT   NOT NULL,
    at         BIGINT NOT NULL,
    amount     BIGINT NOT NULL,
    -- Whether its debit belongs to a debt.
    in_ledger  BOOLEAN NOT NULL
);
CREATE INDEX debit_transactions_by_session ON debit_transactions (session_id);
CREATE INDEX debit_transactions_by_date ON debit_transactions (at, id, amount, kind, in_ledger);

-- Each of these holds all that its reports read.
DROP INDEX IF EXISTS ledger_totals;
CREATE INDEX ledger_entries_by_vendor ON ledger_entries (vendor, at, id, kind, amount, source);
DROP INDEX IF EXISTS debts_by_stage;
CREATE INDEX debts_by_stage ON debts (stage, created_at, id, open_amount, archived);
DROP INDEX IF EXISTS debts_by_amount;
CREATE INDEX debts_by_amount ON debts (open_amount, id, archived, stage, created_at, due_on, invoice_obstacle);
CREATE INDEX debts_open ON debts (stage, created_at, id, open_amount, archived, due_on, invoice_obstacle) WHERE open_amount <> 0;
CREATE INDEX claims_by_cohort ON claims (month, phase, total);
