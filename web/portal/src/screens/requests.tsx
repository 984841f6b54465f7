import { CancelOperationDocument, type OperationFragment } from "../generated.js";
import { operationStatus } from "../state/status.js";
import { t } from "../text/index.js";
import { Card, List, Message, Row } from "../ui/card.js";
import { Form } from "../ui/form.js";

/** Lists the latest requests, and all that are still waiting. */
export function RequestsCard({ operations, most }: { operations: OperationFragment[]; most: number }) {
  const shown = operations
    .filter(({ kind }) => kind in t.requests)
    .filter((operation, index) => index < most || operationStatus(operation).tone === "waiting");
  return (
    <Card title={t.requestList.title}>
      <List items={shown} empty={t.requestList.none}>
        {(operation) => (
          <Row key={operation.id} title={t.requests[operation.kind]?.name ?? ""}>
            {operation.status === "AWAITING_STAFF" && (
              <Form
                kind="cancelOperation"
                subject={operation.id}
                mutation={CancelOperationDocument}
                input={() => ({ operationId: operation.id })}
                button={t.requestList.withdraw}
                secondary
              />
            )}
            <Message {...operationStatus(operation)} />
          </Row>
        )}
      </List>
    </Card>
  );
}
