import { useContext, useId, type ChangeEvent, type InputHTMLAttributes, type ReactNode } from "react";
import { parseDecimal } from "../decimal.js";
import { quantity } from "../format.js";
import { language, t } from "../text/index.js";
import { FormContext } from "./form.js";

interface Named {
  name: string;
  label: string;
}

/** The attributes that tie an input to its form. */
function useInput({ name, label }: Named) {
  const { values, invalid, statusId, change } = useContext(FormContext);
  const id = useId();
  const wrong = invalid.includes(name);
  return {
    id,
    name,
    value: values[name] ?? "",
    onChange: ({ target }: ChangeEvent<{ value: string }>) => change({ [name]: target.value }),
    "data-label": label,
    "aria-invalid": wrong,
    "aria-describedby": wrong ? `${id}-hint ${statusId}` : `${id}-hint`,
  };
}

function Labelled({ id, label, hint, children }: { id: string; label: string; hint?: ReactNode; children: ReactNode }) {
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children}
      <small id={`${id}-hint`}>{hint}</small>
    </div>
  );
}

export function Field({ name, label, hint, ...rest }: Named & { hint?: string } & InputHTMLAttributes<HTMLInputElement>) {
  const input = useInput({ name, label });
  return <Labelled id={input.id} label={label} hint={hint}><input required autoComplete="off" {...rest} {...input} /></Labelled>;
}

export const decimal = (typed: string | undefined) => parseDecimal(typed ?? "", language) ?? "";

/** Says how it has read what was typed, since 13.400 can mean two things. */
export function NumberField({ name, label, unit, hint }: Named & { unit?: string | null; hint?: string }) {
  const input = useInput({ name, label });
  const number = decimal(input.value);
  const readAs = number && number !== input.value && <strong>{t.readAs(quantity(number, unit))}</strong>;
  return (
    <Labelled id={input.id} label={label} hint={<>{hint} {readAs}</>}>
      <span className="with-unit">
        <input required inputMode="decimal" autoComplete="off" ref={(element) => element?.setCustomValidity(number ? "" : t.notANumber)} {...input} />
        <span>{unit}</span>
      </span>
    </Labelled>
  );
}

export function Select({ name, label, options, required = true }: Named & { options: [value: string, text: string][]; required?: boolean }) {
  const input = useInput({ name, label });
  return (
    <Labelled id={input.id} label={label}>
      <select required={required} {...input}>
        {options.map(([value, text]) => <option key={value} value={value}>{text}</option>)}
      </select>
    </Labelled>
  );
}

/** While it is ticked, its value is `on`. */
export function Checkbox({ name, label, on = "on", required, children }: Named & { on?: string; required?: boolean; children?: ReactNode }) {
  const { change } = useContext(FormContext);
  const input = useInput({ name, label });
  return (
    <label className="check">
      <input {...input} type="checkbox" required={required} checked={input.value === on} onChange={({ target }) => change({ [name]: target.checked ? on : "" })} />
      {children ?? label}
    </label>
  );
}
