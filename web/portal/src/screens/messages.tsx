import { moment } from "../format.js";
import type { MessagesFragment, OperationFragment } from "../generated.js";
import { t } from "../text/index.js";
import { Card, List, Row } from "../ui/card.js";
import { RequestsCard } from "./requests.js";

export function Messages({ person, operations }: { person: MessagesFragment; operations: OperationFragment[] }) {
  return (
    <>
      <Card title={t.notices.title}>
        <List items={person.notices?.nodes} empty={t.notices.none}>
          {({ id, title, at, body }) => <Row key={id} title={title} detail={moment(at)}><p className="letter">{body}</p></Row>}
        </List>
      </Card>
      <RequestsCard operations={operations} most={20} />
    </>
  );
}
