import { useContext } from "react";
import { day, quantity } from "../format.js";
import { SubmitMeterReadingDocument, type MeterFragment } from "../generated.js";
import { t } from "../text/index.js";
import { Card } from "../ui/card.js";
import { Checkbox, decimal, NumberField } from "../ui/fields.js";
import { Form, FormContext, type Values } from "../ui/form.js";

const nameOf = (index: number) => `values.${index}.value`;
/** A confirmation holds only for the numbers that were there when it was ticked. */
const numbersIn = (meter: MeterFragment, values: Values) => meter.registers.map((_, i) => values[nameOf(i)]).join("|");

export function ReadingCard({ meter }: { meter: MeterFragment }) {
  function input(values: Values) {
    const confirmed = values.confirmed === numbersIn(meter, values);
    const readings = meter.registers.map(({ id }, i) => ({ registerId: id, value: decimal(values[nameOf(i)]) }));
    return { meterId: meter.id, values: readings, confirmLower: confirmed, confirmHigher: confirmed };
  }

  return (
    <Card title={t.reading.title(meter.number)}>
      <Form kind="submitMeterReading" subject={meter.id} mutation={SubmitMeterReadingDocument} input={input} button={t.reading.send}>
        {meter.registers.map(({ id, obisCode, unit, lastReading: last }, i) => (
          <NumberField
            key={id}
            name={nameOf(i)}
            label={t.reading.registers[obisCode ?? ""] ?? (meter.registers.length > 1 ? t.reading.register(obisCode ?? `${i + 1}`) : t.reading.value)}
            unit={unit}
            hint={last ? t.reading[last.status === "PENDING" ? "pending" : "last"](quantity(last.value, unit), day(last.readAt)) : undefined}
          />
        ))}
        <Confirmation meter={meter} />
      </Form>
    </Card>
  );
}

/** The gateway answers CONFLICT to a value that is lower, or far higher, than it expects. */
function Confirmation({ meter }: { meter: MeterFragment }) {
  const { errors, values } = useContext(FormContext);
  if (!errors.some(({ code, field }) => code === "CONFLICT" && field?.at(-1) === "value")) return null;
  return <Checkbox name="confirmed" on={numbersIn(meter, values)} label={t.reading.confirm} />;
}
