import { RedeemActivationCodeDocument, RequestActivationCodeDocument, type PortalQuery } from "../generated.js";
import { accountAddress } from "../route.js";
import { t } from "../text/index.js";
import { Card, Row } from "../ui/card.js";
import { Field } from "../ui/fields.js";
import { Form } from "../ui/form.js";

export function Activation({ accounts }: { accounts: NonNullable<PortalQuery["myAccounts"]> }) {
  return (
    <>
      <Card title={t.screens.activation}>
        <p>{t.activation.intro}</p>
        <Form
          kind="redeemActivationCode"
          mutation={RedeemActivationCodeDocument}
          input={({ customerNumber = "", code = "" }) => ({ customerNumber, code })}
          button={t.activation.redeem}
        >
          <Field name="customerNumber" label={t.customerNumber} hint={t.activation.onBill} />
          <Field name="code" label={t.activation.code} autoComplete="one-time-code" />
        </Form>
        <ul>
          {accounts.map(({ id, displayName, customerNumber }) => (
            <Row key={id} title={displayName} detail={`${t.customerNumber} ${customerNumber}`}>
              <a href={accountAddress(id)} aria-label={`${t.activation.open}: ${displayName}`}>{t.activation.open}</a>
            </Row>
          ))}
        </ul>
      </Card>
      <Card title={t.activation.noCode}>
        <Form
          kind="requestActivationCode"
          mutation={RequestActivationCodeDocument}
          input={({ customerNumber = "" }) => ({ customerNumber })}
          button={t.activation.request}
          secondary
        >
          <Field name="customerNumber" label={t.customerNumber} hint={t.activation.onBill} />
        </Form>
      </Card>
    </>
  );
}
