// The file that the benchmark gives each peer: the customers, and the answers that they must get.
export interface Money {
  amount: string;
  currency: string;
}

interface Page<Node> {
  nodes: Node[];
}

export interface UtilityContract {
  __typename: "UtilityContract";
  tariff: { code: string; name: string };
}

export interface ParkingContract {
  __typename: "ParkingContract";
  id: string;
  status: string;
  validFrom: string;
  validUntil: string;
  name: string;
  consumers: Page<object>;
  invoices: Page<{ number: string }>;
}

export interface Claim {
  id: string;
  account: { outstanding: Money };
}

export interface Customer {
  Number: string;
  Answer: { data: { me: { contracts: Page<UtilityContract | ParkingContract>; claims: Page<Claim> } } };
  /** What entervo has open on each of their invoices, by its number. */
  OpenInvoices: Record<string, Money | null> | null;
}

export interface Caller {
  customer: string;
}
