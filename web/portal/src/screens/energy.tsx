import { day, money } from "../format.js";
import type { EnergyFragment } from "../generated.js";
import { t } from "../text/index.js";
import { Card, List, Row, Unavailable } from "../ui/card.js";
import { ConsumptionCard } from "./consumption.js";
import { InstalmentCard } from "./instalment.js";
import { ReadingCard } from "./reading.js";

export function Energy({ person: { contracts, bills } }: { person: EnergyFragment }) {
  const supplies = contracts?.nodes.filter((contract) => contract.__typename === "UtilityContract").filter(({ status }) => status !== "REJECTED") ?? [];
  const running = supplies.filter(({ status }) => status === "ACTIVE" || status === "ENDING");
  return (
    <>
      <div>
        {!contracts && <Card title={t.contracts.title}><Unavailable /></Card>}
        {supplies.map((supply) => <ConsumptionCard key={supply.id} supply={supply} />)}
        <Card title={t.bills.title}>
          <List items={bills?.nodes} empty={t.bills.none}>
            {({ id, number, issuedOn, amount, open, documentUrl }) => (
              <Row key={id} title={t.invoice(number)} detail={issuedOn && day(issuedOn)}>
                {open && Number(open.amount) > 0 && <span className="badge">{money(open)} {t.balance.open}</span>}
                <span className="amount">{money(amount)}</span>
                {documentUrl && <a href={documentUrl} aria-label={`PDF: ${t.invoice(number)}`}>PDF</a>}
              </Row>
            )}
          </List>
        </Card>
      </div>
      <div>
        {running.flatMap(({ meters }) => meters).map((meter) => !meter.removed && <ReadingCard key={meter.id} meter={meter} />)}
        {running.map((supply) => <InstalmentCard key={supply.id} supply={supply} />)}
      </div>
    </>
  );
}
