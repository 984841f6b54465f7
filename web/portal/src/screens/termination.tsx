import { useContext } from "react";
import { contractTitle, day, moment, today } from "../format.js";
import { DeclareTerminationDocument, type ReceiptFragment, type TerminationFragment, type TerminationTiming } from "../generated.js";
import { t } from "../text/index.js";
import { Card, List, Row } from "../ui/card.js";
import { Field, Select } from "../ui/fields.js";
import { Form, FormContext, type Values } from "../ui/form.js";

type Contracts = NonNullable<TerminationFragment["contracts"]>["nodes"];

function input({ contractId, timing, date, reason }: Values) {
  return { contractId, timing: timing as TerminationTiming, date: timing === "ON_DATE" ? date : null, reason: timing === "EXTRAORDINARY" ? reason : null };
}

export function Termination({ person }: { person: TerminationFragment }) {
  const contracts = person.contracts?.nodes.filter(({ earliestLastDay }) => earliestLastDay) ?? [];
  const receipts = person.declarations?.nodes.filter(({ kind }) => kind === "TERMINATION");
  const options = contracts.map((contract): [string, string] => [contract.id, contractTitle(contract)]);
  return (
    <>
      <Card title={t.screens.termination}>
        <Form kind="declareTermination" mutation={DeclareTerminationDocument} initial={{ timing: "EARLIEST" }} input={input} button={t.termination.send}>
          <Select name="contractId" label={t.termination.contract} options={[["", t.choose], ...options]} />
          <Select name="timing" label={t.termination.when} options={Object.entries(t.termination.timings)} />
          <Particulars contracts={contracts} />
        </Form>
      </Card>
      <Card title={t.termination.receipts}>
        <List items={receipts} empty={t.termination.none}>{(receipt) => <Receipt key={receipt.id} receipt={receipt} />}</List>
        {Boolean(receipts?.length) && <button className="secondary" onClick={() => print()}>{t.termination.print}</button>}
      </Card>
    </>
  );
}

function Particulars({ contracts }: { contracts: Contracts }) {
  const { contractId, timing } = useContext(FormContext).values;
  const earliest = contracts.find(({ id }) => id === contractId)?.earliestLastDay;
  if (timing === "EXTRAORDINARY") return <Field name="reason" label={t.termination.reason} />;
  return (
    <>
      {timing === "ON_DATE" && <Field name="date" type="date" min={today()} label={t.termination.lastDay} />}
      {earliest && <p>{t.termination.earliest(day(earliest))}</p>}
    </>
  );
}

function Receipt({ receipt }: { receipt: ReceiptFragment }) {
  const { id, contract, receivedAt, timing, requestedDate, reason, lastDay, statusLabel } = receipt;
  const words = t.termination;
  const lines = [
    [words.received, moment(receivedAt)],
    [words.when, requestedDate ? day(requestedDate) : timing && words.timings[timing]],
    [words.reason, reason],
    [words.lastDay, lastDay ? day(lastDay) : words.lastDayOpen],
    [words.number, id],
  ];
  return (
    <Row title={contract ? contractTitle(contract) : t.screens.termination}>
      <span className="badge">{statusLabel}</span>
      <dl>{lines.map(([term, text]) => text && <div key={term}><dt>{term}</dt><dd>{text}</dd></div>)}</dl>
    </Row>
  );
}
