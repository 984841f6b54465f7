// The peer that does the gateway's work: rows come from its database, and only the vendors' answers from memory.
import type { IResolvers, MercuriusContext, MercuriusLoaders } from "mercurius";
import type { Caller, Claim, Customer, Money, ParkingContract } from "./answers.js";
import { open, type Rows } from "./database.js";
import { decrypter } from "./decrypt.js";

const pageSize = 20;
const endedPhases = ["PAID", "CLOSED", "REJECTED"];

/** A person, with the rows that this request has asked for. The balance and the lists share them. */
interface Person {
  id: string;
  customerNumber: string;
  displayName: string;
  rows: { [Table in keyof Rows]?: Rows[Table][] | Promise<Rows[Table][]> };
}

const money = (cents: number, currency = "EUR"): Money => ({ amount: (cents / 100).toFixed(2), currency });
const centsOf = (m: Money | null | undefined) => Math.round(Number(m?.amount ?? 0) * 100);
const sum = (cents: number[]) => cents.reduce((a, b) => a + b, 0);

function inForce<T>(schedule: string, day: string): T | undefined {
  return (JSON.parse(schedule) as { from?: string; value: T }[]).filter((entry) => (entry.from ?? "") <= day).at(-1)?.value;
}

function statusOn(contract: Rows["contracts"], day: string): string {
  if (contract.valid_until !== null && day > contract.valid_until) return "ENDED";
  return contract.status === "ACTIVE" && day < (contract.valid_from ?? "") ? "PENDING" : contract.status;
}

export function fromDatabase(url: string, dataKey: string, customers: Customer[]): { resolvers: IResolvers; loaders: MercuriusLoaders } {
  const read = open(url);
  const decrypt = decrypter(dataKey);
  const today = new Date().toLocaleDateString("sv", { timeZone: "Europe/Berlin" });

  const tariffs = new Map<string, object>();
  const parking = new Map<string, ParkingContract>();
  const accounts = new Map<string, Claim["account"]>();
  const openInvoices = new Map(customers.flatMap((c) => Object.entries(c.OpenInvoices ?? {})));
  for (const { me } of customers.map((c) => c.Answer.data)) {
    for (const claim of me.claims.nodes) accounts.set(claim.id, claim.account);
    for (const contract of me.contracts.nodes) {
      if (contract.__typename === "ParkingContract") parking.set(contract.id, contract);
      else tariffs.set(contract.tariff.code, contract.tariff);
    }
  }

  function rows<Table extends keyof Rows>(person: Person, table: Table): Rows[Table][] | Promise<Rows[Table][]> {
    return ((person.rows[table] as Rows[Table][] | Promise<Rows[Table][]> | undefined) ??= read(table, person.id));
  }

  function contractOf(row: Rows["contracts"], all: Rows["terms"][]): object {
    if (row.vendor === "ENTERVO") return { ...parking.get(row.id), number: row.number };
    const terms = all.find((t) => t.contract_id === row.id);
    const instalment = terms && inForce<{ cents: number; currency: string }>(terms.instalments, today);
    return {
      __typename: "UtilityContract",
      id: row.id,
      number: row.number,
      status: statusOn(row, today),
      validFrom: row.valid_from,
      validUntil: row.valid_until,
      division: terms && { code: terms.division },
      tariff: terms && tariffs.get(inForce<string>(terms.tariffs, today) ?? ""),
      instalment: instalment && money(instalment.cents, instalment.currency),
    };
  }

  // It takes a stored debt's sum as it is, where the gateway reads the entries and checks them against the vendors.
  async function balance(person: Person): Promise<object> {
    const [contracts, claims, debits, debts, bills] = await Promise.all([
      rows(person, "contracts"),
      rows(person, "claims"),
      rows(person, "debits"),
      rows(person, "debts"),
      rows(person, "bills"),
    ]);
    const stored = new Set(debts.map((debt) => debt.invoice_number ?? debt.origin_id));
    const invoices = contracts.flatMap((contract) => parking.get(contract.id)?.invoices.nodes ?? []);
    const cents =
      sum([...debts, ...bills].map((row) => row.open_amount)) +
      sum(invoices.map((invoice) => (stored.has(invoice.number) ? 0 : centsOf(openInvoices.get(invoice.number))))) +
      sum(debits.map((debit) => (stored.has(debit.id) || debit.returned_at <= 0 ? 0 : (debit.open_amount ?? 0)))) +
      sum(claims.map((claim) => (stored.has(claim.id) || endedPhases.includes(claim.phase) ? 0 : centsOf(accounts.get(claim.id)?.outstanding))));
    return { open: money(cents), missing: [] };
  }

  // Mercurius's own cache would serialise each parent to make a key.
  const loader = (load: (person: Person) => Promise<object>) => ({
    loader: (queries: { obj: Person }[]) => Promise.all(queries.map((query) => load(query.obj))),
    opts: { cache: false },
  });

  return {
    resolvers: {
      Query: {
        async me(_root: object, _arguments: object, caller: MercuriusContext): Promise<Person | undefined> {
          const [row] = await read("person", (caller as MercuriusContext & Caller).customer);
          return row && { id: row.id, customerNumber: row.customer_number, displayName: row.first_name ? `${row.first_name} ${row.name}` : row.name, rows: {} };
        },
      },
    },
    loaders: {
      Person: {
        balance: loader(balance),
        addresses: loader(async (person) =>
          (await rows(person, "addresses")).map((a) => ({ street: a.street, houseNumber: a.house_number, postalCode: a.postal_code, city: a.city })),
        ),
        bankAccounts: loader(async (person) =>
          (await rows(person, "bankAccounts")).map((account) => {
            const iban = decrypt(account.iban, `bank_accounts.iban of ${account.id}`);
            return { maskedIban: iban.slice(0, 2) + "*".repeat(iban.length - 6) + iban.slice(-4) };
          }),
        ),
        contracts: loader(async (person) => {
          const [contracts, terms] = await Promise.all([rows(person, "contracts"), rows(person, "terms")]);
          return { nodes: contracts.slice(0, pageSize).map((row) => contractOf(row, terms)) };
        }),
        claims: loader(async (person) => ({
          nodes: (await rows(person, "claims")).slice(0, pageSize).map((claim) => ({
            id: claim.id,
            fileNumber: claim.file_number,
            status: { phase: claim.phase, text: claim.status_text },
            account: accounts.get(claim.id),
          })),
        })),
        debitSessions: loader(async (person) => ({
          nodes: (await rows(person, "debits")).slice(0, pageSize).map((debit) => ({
            id: debit.id,
            status: debit.status,
            title: (JSON.parse(debit.details) as { title?: string }).title,
            amount: money(debit.amount, debit.currency),
            open: debit.open_amount === null ? null : money(debit.open_amount, debit.currency),
          })),
        })),
      },
    },
  };
}
