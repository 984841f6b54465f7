import { day, moment, money } from "../format.js";
import {
  SetParkingConsumerBlockedDocument, UpdateParkingConsumerDocument,
  type ParkerFragment, type ParkingContractFragment, type ParkingFragment,
} from "../generated.js";
import { t } from "../text/index.js";
import { Card, List, Row, Unavailable } from "../ui/card.js";
import { Field } from "../ui/fields.js";
import { Form } from "../ui/form.js";

export function Parking({ person }: { person: ParkingFragment }) {
  const contracts = person.contracts?.nodes.filter((contract) => contract.__typename === "ParkingContract");
  if (!contracts?.length) return <Card title={t.screens.parking}>{contracts ? <p className="muted">{t.parking.none}</p> : <Unavailable />}</Card>;
  return contracts.map((contract) => <Contract key={contract.id} contract={contract} />);
}

function Contract({ contract: { number, consumers, invoices } }: { contract: ParkingContractFragment }) {
  const suffix = number ? ` · ${t.contracts.number(number)}` : "";
  return (
    <>
      <Card title={t.parking.parkers + suffix}>
        <List items={consumers?.nodes} empty={t.parking.noParkers}>{(parker) => <Parker key={parker.id} parker={parker} />}</List>
      </Card>
      <Card title={t.parking.invoices + suffix}>
        <List items={invoices?.nodes} empty={t.bills.none}>
          {(invoice) => (
            <Row key={invoice.id} title={t.parkingInvoice(invoice.number)} detail={invoice.issuedAt && day(invoice.issuedAt)}>
              {invoice.total && <span className="amount">{money(invoice.total)}</span>}
              {invoice.pdf && <a href={invoice.pdf.url} aria-label={`PDF: ${t.parkingInvoice(invoice.number)}`}>PDF</a>}
            </Row>
          )}
        </List>
        <a href="#overview">{t.parking.toBalance}</a>
      </Card>
    </>
  );
}

function Parker({ parker: { id, number, name, licencePlates, blocked, freshness } }: { parker: ParkerFragment }) {
  const card = blocked ? t.parking.blocked : t.parking.notBlocked;
  return (
    <Row title={name ?? t.parking.parker(number)} detail={freshness?.stale ? `${card} · ${t.asOf(moment(freshness.asOf))}` : card}>
      <Form
        kind="setParkingConsumerBlocked"
        subject={id}
        mutation={SetParkingConsumerBlockedDocument}
        input={() => ({ consumerId: id, blocked: !blocked })}
        button={blocked ? t.parking.unblock : t.parking.block}
        secondary
      />
      <Form
        kind="updateParkingConsumer"
        subject={id}
        mutation={UpdateParkingConsumerDocument}
        initial={{ licencePlates: licencePlates?.join(", ") }}
        input={(values) => ({ consumerId: id, licencePlates: (values.licencePlates ?? "").split(",").filter((plate) => plate.trim()) })}
        button={t.parking.savePlates}
        secondary
      >
        <Field name="licencePlates" label={t.parking.plates} hint={t.parking.platesHint} required={false} />
      </Form>
    </Row>
  );
}
