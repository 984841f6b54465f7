import { moment, money } from "../format.js";
import { PayDebtDocument, type BalanceItemFragment, type OverviewFragment } from "../generated.js";
import { t } from "../text/index.js";
import { Card, LiveMessage, Row, Unavailable } from "../ui/card.js";
import { Form } from "../ui/form.js";

export function BalanceCard({ balance }: Pick<OverviewFragment, "balance">) {
  if (!balance) return <Card title={t.balance.title}><Unavailable /></Card>;
  const { open, knownOpen, missing, items } = balance;
  const amount = Number(knownOpen.amount);
  const outages = missing.map((vendor) => t.balance.missing(t.vendors[vendor] ?? t.someService));
  return (
    <Card title={t.balance.title}>
      <p className="total">
        {money({ ...knownOpen, amount: knownOpen.amount.replace("-", "") })}{" "}
        <span>{amount < 0 ? t.balance.credit : t.balance.open}{!open && t.balance.asFarAsKnown}</span>
      </p>
      <LiveMessage status={outages.length > 0 ? { tone: "warning", text: outages.join(" ") } : undefined} />
      <ul>{items.map((item) => <Item key={item.debt?.id ?? item.subject.id} item={item} />)}</ul>
      {items.some(({ debt }) => debt?.payable) && <small>{t.balance.byDebit}</small>}
    </Card>
  );
}

function Item({ item }: { item: BalanceItemFragment }) {
  const { debt, open, stageLabel, freshness } = item;
  const expectedAmount = { amount: open.amount, currency: open.currency };
  return (
    <Row title={titleOf(item)} detail={freshness?.stale ? `${stageLabel} · ${t.asOf(moment(freshness.asOf))}` : stageLabel}>
      {!debt?.payable && <span className="amount">{money(open)}</span>}
      {debt && (
        <Form
          kind="payDebt"
          subject={debt.id}
          mutation={PayDebtDocument}
          input={() => ({ debtId: debt.id, expectedAmount })}
          button={debt.payable && t.balance.pay(money(open))}
        />
      )}
    </Row>
  );
}

/** A debt keeps its invoice's name, whoever is collecting it. */
function titleOf({ debt, subject }: BalanceItemFragment): string {
  if (debt?.invoice) return t.parkingInvoice(debt.invoice.number);
  switch (subject.__typename) {
    case "ParkingInvoice":
      return t.parkingInvoice(subject.number);
    case "Claim":
      return t.invoice(subject.invoiceNumber);
    case "Bill":
      return t.invoice(subject.number);
    case "DebitSession":
      return subject.title ?? t.debits.one;
    default:
      return t.balance.item;
  }
}
