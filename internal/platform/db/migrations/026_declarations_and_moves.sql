-- +goose Up
-- The login of a declarant who has no customer account, so that they can see their receipt.
ALTER TABLE declarations ADD COLUMN declared_by TEXT;

INSERT INTO tasks (id, kind, cause, reasons, person_id, subject_id, operation_id, created_at)
SELECT 'tsk_' || SUBSTR(id, 5), 'DECLARATION', id,
    '[{"key":"declaration.task.' || LOWER(kind) || '"},{"key":"declaration.task.whatToDo"}]', person_id, id, operation_id, received_at
FROM declarations
WHERE closed_at IS NULL AND (with_staff OR operation_id IN (
    SELECT id FROM operations WHERE status IN ('FAILED', 'CANCELLED', 'NEEDS_REVIEW', 'PARTIALLY_SUCCEEDED')
));

ALTER TABLE planned_addresses ADD COLUMN operation_id TEXT;
UPDATE planned_addresses SET operation_id = COALESCE((
    SELECT MAX(id) FROM operations
    WHERE operations.person_id = planned_addresses.person_id AND created_at = planned_at AND parent_id IS NULL AND kind = 'moveHouse'
), 'unknown');
DELETE FROM planned_addresses WHERE operation_id IN (SELECT id FROM operations WHERE status = 'CANCELLED');
