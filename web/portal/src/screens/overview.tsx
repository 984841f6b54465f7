import { contractName, day } from "../format.js";
import type { OperationFragment, OverviewFragment } from "../generated.js";
import { t } from "../text/index.js";
import { Card, List, Row } from "../ui/card.js";
import { BalanceCard } from "./balance.js";
import { DebitsCard } from "./debits.js";
import { RequestsCard } from "./requests.js";

export function Overview({ person, operations }: { person: OverviewFragment; operations: OperationFragment[] }) {
  return (
    <>
      <div>
        <BalanceCard balance={person.balance} />
        <Card title={t.contracts.title}>
          <List items={person.contracts?.nodes} empty={t.contracts.none}>
            {(contract) => (
              <Row key={contract.id} title={contractName(contract)} detail={contract.number && t.contracts.number(contract.number)}>
                {contract.status === "ENDING" && contract.validUntil && <small>{t.contracts.until(day(contract.validUntil))}</small>}
                {contract.statusLabel && <span className="badge">{contract.statusLabel}</span>}
              </Row>
            )}
          </List>
        </Card>
      </div>
      <div>
        <DebitsCard debits={person.debitSessions?.nodes} />
        <RequestsCard operations={operations} most={3} />
      </div>
    </>
  );
}
