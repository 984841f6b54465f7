-- +goose Up
CREATE TABLE unit_catch_ups (
    contract_id    TEXT PRIMARY KEY REFERENCES contracts (id),
    person_id      TEXT    NOT NULL REFERENCES persons (id),
    applied        TEXT    NOT NULL,
    new_unit       BOOLEAN NOT NULL,
    joined         BOOLEAN NOT NULL DEFAULT FALSE,
    missed_address BOOLEAN NOT NULL,
    missed_account BOOLEAN NOT NULL
);
CREATE INDEX unit_catch_ups_by_person ON unit_catch_ups (person_id);

-- The contracts that were applied for with a new unit, and whose unit has been sent nothing since.
INSERT INTO unit_catch_ups (contract_id, person_id, applied, new_unit, missed_address, missed_account)
SELECT contracts.id, contracts.person_id, applied.input, TRUE,
    EXISTS (SELECT 1 FROM operations later WHERE later.person_id = applied.person_id AND later.sequence > applied.sequence AND later.kind = 'changeAddress'),
    EXISTS (SELECT 1 FROM operations later WHERE later.person_id = applied.person_id AND later.sequence > applied.sequence AND later.kind = 'changeBankAccount')
FROM operations applied
JOIN contracts ON contracts.id = applied.subject_id
JOIN utility_terms ON utility_terms.contract_id = contracts.id
LEFT JOIN billing_units ON billing_units.id = utility_terms.billing_unit_id
WHERE applied.write_name = 'schleupen.createContract' AND applied.input <> 'null' AND applied.input NOT LIKE '%"billingUnit":%'
    AND applied.status NOT IN ('FAILED', 'CANCELLED') AND billing_units.confirmed_at IS NULL;

-- A bank change or a revocation used to end no assignment in Schleupen.
INSERT INTO tasks (id, kind, cause, reasons, person_id, subject_id, created_at)
SELECT 'tsk_' || SUBSTR(MAX(id), 4) || 'a', 'MANUAL_CHANGE', 'old-assignment ' || person_id, '[{"key":"utility.oldAssignment"}]', person_id, person_id, MAX(created_at)
FROM operations
WHERE kind IN ('changeBankAccount', 'revokeMandate') AND parent_id IS NULL AND input_hash <> ''
    AND person_id IN (SELECT person_id FROM contracts WHERE vendor = 'SCHLEUPEN' AND number IS NOT NULL)
GROUP BY person_id;
