// Decrypts a column as internal/platform/datakey does: XAES-256-GCM, under a key derived from the data key.
import { createCipheriv, createDecipheriv, hkdfSync } from "node:crypto";

const saltBytes = 12;
const nonceBytes = 12;
const tagBytes = 16;

export function decrypter(dataKey: string): (stored: string, place: string) => string {
  const key = Buffer.from(hkdfSync("sha256", Buffer.from(dataKey, "hex"), "", "stadttor data key", 32));
  const aes = createCipheriv("aes-256-ecb", key, null).setAutoPadding(false);
  const zero = BigInt("0x" + aes.update(Buffer.alloc(16)).toString("hex"));
  const doubled = BigInt.asUintN(128, zero << 1n) ^ (zero >> 127n ? 0x87n : 0n);
  const cmacKey = Buffer.from(doubled.toString(16).padStart(32, "0"), "hex");

  return (stored, place) => {
    const sealed = Buffer.from(stored.slice(stored.lastIndexOf(":") + 1), "base64");
    const salt = sealed.subarray(0, saltBytes);
    const blocks = Buffer.from([0, 1, 0x58, 0, ...salt, 0, 2, 0x58, 0, ...salt].map((byte, i) => byte ^ (cmacKey[i % 16] ?? 0)));
    const gcm = createDecipheriv("aes-256-gcm", aes.update(blocks), sealed.subarray(saltBytes, saltBytes + nonceBytes));
    gcm.setAAD(Buffer.from(place)).setAuthTag(sealed.subarray(-tagBytes));
    return gcm.update(sealed.subarray(saltBytes + nonceBytes, -tagBytes), undefined, "utf8") + gcm.final("utf8");
  };
}
