import { contractTitle, day, firstOfNextMonth, money } from "../format.js";
import { ChangeInstalmentDocument, type SupplyFragment } from "../generated.js";
import { t } from "../text/index.js";
import { Card } from "../ui/card.js";
import { decimal, NumberField } from "../ui/fields.js";
import { Form } from "../ui/form.js";

export function InstalmentCard({ supply }: { supply: SupplyFragment }) {
  const { id, instalment, suggestedInstalment: suggested, instalmentRange: range, upcomingInstalments } = supply;
  const validFrom = firstOfNextMonth();
  const hints = [range && t.instalment.range(money(range.min), money(range.max)), suggested && t.instalment.suggested(money(suggested))];
  return (
    <Card title={`${t.instalment.title} · ${contractTitle(supply)}`}>
      {instalment && <p className="total">{money(instalment)} <span>{t.instalment.atPresent}</span></p>}
      {upcomingInstalments.map((next) => <p key={next.validFrom}>{t.from(day(next.validFrom), money(next.amount))}</p>)}
      <Form
        kind="changeInstalment"
        subject={id}
        mutation={ChangeInstalmentDocument}
        input={({ amount }) => ({ contractId: id, validFrom, amount: { amount: decimal(amount) } })}
        button={t.instalment.change}
      >
        <NumberField name="amount" label={t.instalment.next(day(validFrom))} unit="€" hint={hints.filter(Boolean).join(" ")} />
      </Form>
    </Card>
  );
}
