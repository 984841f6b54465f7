/**
 * Turns a number as people type it into a Decimal: 13.400, 13 400 and 13400,5 all work.
 * Groups of three digits are thousands, except that a comma is always the decimal mark in German.
 */
export function parseDecimal(typed: string, language: string): string | undefined {
  const text = typed.trim().replace(/[\s'’]/g, " ");
  const [, whole, separator, mark, fraction] = /^([1-9]\d{0,2}([., ])\d{3}(?:\2\d{3})*)(?:([.,])(\d+))?$/.exec(text) ?? [];
  const germanComma = language === "de" && /^\d+,\d+$/.test(text);
  if (whole && separator !== mark && !germanComma) return whole.replace(/\D/g, "") + (fraction ? `.${fraction}` : "");
  return /^\d+([.,]\d+)?$/.test(text) ? text.replace(",", ".").replace(/^0+(?=\d)/, "") : undefined;
}
