import { today } from "../format.js";
import { ChangeBankAccountDocument, type DetailsFragment, type TariffFragment } from "../generated.js";
import { t } from "../text/index.js";
import { Card, List, Row } from "../ui/card.js";
import { Checkbox, Field } from "../ui/fields.js";
import { Form, type Values } from "../ui/form.js";
import { MovingCard } from "./moving.js";

export function Details({ person, tariffs }: { person: DetailsFragment; tariffs: TariffFragment[] }) {
  return (
    <>
      <BankCard person={person} />
      <MovingCard person={person} tariffs={tariffs.filter(({ customerKind }) => !customerKind || customerKind === person.kind)} />
    </>
  );
}

function BankCard({ person }: { person: DetailsFragment }) {
  const input = (values: Values) => ({
    personId: person.id,
    bankAccount: { iban: values["bankAccount.iban"] ?? "", holder: values["bankAccount.holder"] || null, bic: values["bankAccount.bic"] || null },
    mandate: { signedOn: today() },
  });
  return (
    <Card title={t.bank.title}>
      <List items={person.bankAccounts.filter(({ mandate }) => mandate)} empty={t.bank.none}>
        {({ id, maskedIban, holder, mandate }) => (
          <Row key={id} title={maskedIban} detail={[holder, mandate && t.bank.reference(mandate.reference)].filter(Boolean).join(" · ")} />
        )}
      </List>
      <Form kind="changeBankAccount" mutation={ChangeBankAccountDocument} input={input} button={t.bank.change}>
        <Field name="bankAccount.iban" label={t.bank.iban} spellCheck={false} />
        <Field name="bankAccount.holder" label={t.bank.holder} hint={t.bank.holderHint} required={false} />
        <Field name="bankAccount.bic" label="BIC" hint={t.bank.bicHint} required={false} />
        <Checkbox name="mandate" label={t.bank.mandate} required>{t.bank.mandateText}</Checkbox>
      </Form>
    </Card>
  );
}
