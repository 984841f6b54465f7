import { contractTitle, month, quantity } from "../format.js";
import type { SupplyFragment } from "../generated.js";
import { t } from "../text/index.js";
import { Card } from "../ui/card.js";

export function ConsumptionCard({ supply }: { supply: SupplyFragment }) {
  const months = supply.consumption.filter(({ complete }) => complete).slice(-12);
  const amounts = months.map(({ amount }) => Math.round(Number(amount)));
  const [first, last] = [months[0], months.at(-1)];
  const name = (from: string) => month(from, { month: "long", year: "numeric" });
  return (
    <Card title={`${t.consumption.title} · ${contractTitle(supply)}`}>
      {first && last ? (
        <>
          <p className="total">
            {quantity(amounts.reduce((sum, amount) => sum + amount), first.unit)} <span>{name(first.from)} – {name(last.from)}</span>
          </p>
          <ol className="chart">
            {months.map(({ from, unit }, i) => {
              const label = `${name(from)}: ${quantity(amounts[i] ?? 0, unit)}`;
              return (
                <li key={from}>
                  <div role="img" aria-label={label} title={label} style={{ height: `${(140 * (amounts[i] ?? 0)) / Math.max(1, ...amounts)}px` }}>
                    <span>{quantity(amounts[i] ?? 0)}</span>
                  </div>
                  <small aria-hidden>{month(from, { month: "short" }).slice(0, 3)}</small>
                </li>
              );
            })}
          </ol>
          <small>{t.consumption.shared}</small>
        </>
      ) : (
        <p className="muted">{t.consumption.none}</p>
      )}
    </Card>
  );
}
