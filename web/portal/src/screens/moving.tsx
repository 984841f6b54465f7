import { useContext } from "react";
import { contractTitle, day, today } from "../format.js";
import { MoveHouseDocument, type DetailsFragment, type MoveHouseInput, type TariffFragment } from "../generated.js";
import { t } from "../text/index.js";
import { Card, Row } from "../ui/card.js";
import { Checkbox, Field, Select } from "../ui/fields.js";
import { Form, FormContext, type Values } from "../ui/form.js";

const tariffField = "newSupply.0.tariffCode";
const meterField = "newSupply.0.meterNumber";

function oneLine({ street, houseNumber, poBox, postalCode, city }: Omit<DetailsFragment["addresses"][number], "__typename">): string {
  return [poBox ? t.moving.poBox(poBox) : [street, houseNumber].join(" ").trim(), `${postalCode} ${city}`].filter(Boolean).join(", ");
}

export function MovingCard({ person, tariffs }: { person: DetailsFragment; tariffs: TariffFragment[] }) {
  const { addresses: [address], plannedAddress: planned } = person;
  const supplies = person.contracts?.nodes.filter((contract) => contract.__typename === "UtilityContract").filter(({ status }) => status === "ACTIVE") ?? [];
  const earliest = supplies.map(({ earliestMoveOutDay }) => earliestMoveOutDay).sort().at(-1);

  function input(values: Values): MoveHouseInput {
    const text = (name: string) => values[name] ?? "";
    const tariff = tariffs.find(({ code }) => code === values[tariffField]);
    return {
      personId: person.id,
      lastDay: text("lastDay"),
      address: { street: text("address.street"), houseNumber: text("address.houseNumber"), postalCode: text("address.postalCode"), city: text("address.city") },
      contractIds: supplies.map(({ id }) => id).filter((id) => values[id]),
      newSupply: tariff && [{ tariffCode: tariff.code, divisionCode: tariff.division.code, meterNumber: text(meterField) }],
    };
  }

  return (
    <Card title={t.moving.title}>
      <ul>
        {address && <Row title={oneLine(address)} detail={t.moving.present} />}
        {planned && <Row title={oneLine(planned.address)} detail={t.moving.planned(day(planned.validFrom))} />}
      </ul>
      <Form kind="moveHouse" mutation={MoveHouseDocument} initial={Object.fromEntries(supplies.map(({ id }) => [id, "on"]))} input={input} button={t.moving.send}>
        <Field name="lastDay" type="date" min={today()} label={t.moving.lastDay} hint={earliest ? t.moving.earliest(day(earliest)) : undefined} />
        {supplies.map((supply) => <Checkbox key={supply.id} name={supply.id} label={t.moving.end(contractTitle(supply))} />)}
        <div className="pair">
          <Field name="address.street" label={t.moving.street} />
          <Field name="address.houseNumber" label={t.moving.houseNumber} />
          <Field name="address.city" label={t.moving.city} />
          <Field name="address.postalCode" label={t.moving.postalCode} inputMode="numeric" />
        </div>
        <NewSupply tariffs={tariffs} />
      </Form>
    </Card>
  );
}

function NewSupply({ tariffs }: { tariffs: TariffFragment[] }) {
  const { values } = useContext(FormContext);
  const options = tariffs.map(({ code, name }): [string, string] => [code, name ?? code]);
  return (
    <>
      <Select name={tariffField} label={t.moving.tariff} required={false} options={[["", t.moving.noTariff], ...options]} />
      {values[tariffField] && <Field name={meterField} label={t.moving.meterNumber} />}
    </>
  );
}
