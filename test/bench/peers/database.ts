// Reads the gateway's tables, with prepared statements and only the columns that the screen shows.
import { fileURLToPath } from "node:url";
import Database from "better-sqlite3";
import postgres from "postgres";

export interface Rows {
  person: { id: string; customer_number: string; name: string; first_name: string | null };
  addresses: { street: string | null; house_number: string | null; postal_code: string; city: string };
  bankAccounts: { id: string; iban: string };
  contracts: { id: string; vendor: string; number: string; status: string; valid_from: string | null; valid_until: string | null };
  terms: { contract_id: string; division: string; tariffs: string; instalments: string };
  claims: { id: string; file_number: number | string | null; phase: string; status_text: string | null };
  debits: { id: string; status: string; amount: number; currency: string; open_amount: number | null; details: string; returned_at: number };
  debts: { origin_id: string | null; invoice_number: string | null; open_amount: number };
  bills: { open_amount: number };
}

// Each takes the person's id, and the first their customer number.
const statements: Record<keyof Rows, string> = {
  person: "SELECT id, customer_number, name, first_name FROM persons WHERE customer_number = ?",
  addresses: "SELECT street, house_number, postal_code, city FROM addresses WHERE person_id = ? ORDER BY position",
  bankAccounts: "SELECT id, iban FROM bank_accounts WHERE person_id = ? ORDER BY created_at, id",
  contracts: "SELECT id, vendor, number, status, valid_from, valid_until FROM contracts WHERE person_id = ? ORDER BY created_at, id",
  terms: "SELECT contract_id, division, tariffs, instalments FROM utility_terms JOIN contracts ON id = contract_id WHERE person_id = ?",
  claims: "SELECT id, file_number, phase, status_text FROM claims WHERE person_id = ? ORDER BY created_at DESC, id DESC",
  debits: `SELECT id, status, amount, currency, open_amount, details, returned_at FROM debit_sessions
    WHERE person_id = ? ORDER BY created_at DESC, id DESC`,
  debts: "SELECT origin_id, invoice_number, open_amount FROM debts WHERE person_id = ?",
  bills: "SELECT open_amount FROM bills WHERE person_id = ? AND open_amount <> 0",
};

export type Read = <Table extends keyof Rows>(table: Table, key: string) => Rows[Table][] | Promise<Rows[Table][]>;

function mapStatements<T>(prepare: (statement: string) => T): Record<keyof Rows, T> {
  return Object.fromEntries(Object.entries(statements).map(([table, text]) => [table, prepare(text)])) as Record<keyof Rows, T>;
}

export function open(url: string): Read {
  if (!url.startsWith("postgres://")) {
    // `npm run sqlite` compiles the driver, which takes minutes, and puts it where `npm ci` leaves it alone.
    const file = new Database(url, { readonly: true, nativeBinding: fileURLToPath(new URL("better_sqlite3.node", import.meta.url)) });
    const prepared = mapStatements((text) => file.prepare(text));
    return <Table extends keyof Rows>(table: Table, key: string) => prepared[table].all(key) as Rows[Table][];
  }
  // As many connections as the gateway reads on. The driver pipelines the statements that exceed them.
  const sql = postgres(url, { max: 8, types: { bigint: { to: 20, from: [20], serialize: String, parse: Number } } });
  const numbered = mapStatements((text) => text.replace("?", () => "$1"));
  return <Table extends keyof Rows>(table: Table, key: string) => sql.unsafe<Rows[Table][]>(numbered[table], [key], { prepare: true });
}
