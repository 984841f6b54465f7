import { day, money } from "../format.js";
import { ApproveDebitSessionDocument, type DebitFragment } from "../generated.js";
import { t } from "../text/index.js";
import { Card, List, Row } from "../ui/card.js";
import { Form } from "../ui/form.js";

export function DebitsCard({ debits }: { debits: DebitFragment[] | undefined }) {
  return (
    <Card title={t.debits.title}>
      <List items={debits} empty={t.debits.none}>{(debit) => <Debit key={debit.id} debit={debit} />}</List>
    </Card>
  );
}

function Debit({ debit }: { debit: DebitFragment }) {
  const { id, debt, status, statusLabel, createdAt } = debit;
  const amount = debit.amount ?? debit.requestedAmount;
  const title = debt?.invoice ? t.parkingInvoice(debt.invoice.number) : (debit.title ?? t.debits.one);
  // The gateway approves the debit of a debt by itself.
  const toApprove = status === "AWAITING_APPROVAL" && !debt;
  return (
    <Row title={title} detail={[day(createdAt), statusLabel].filter(Boolean).join(" · ")}>
      {amount && !toApprove && <span className="amount">{money(amount)}</span>}
      {amount && !debt && (
        <Form
          kind="approveDebitSession"
          subject={id}
          mutation={ApproveDebitSessionDocument}
          input={() => ({ debitSessionId: id, expectedAmount: { amount: amount.amount, currency: amount.currency } })}
          button={toApprove && t.debits.approve(money(amount))}
          secondary
        />
      )}
    </Row>
  );
}
