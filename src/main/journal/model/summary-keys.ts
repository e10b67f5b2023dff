// Journals hold these values, so a change to any of them needs a migration.

/** A column that lists are ordered by. */
export type Axis = 'seq' | 'magnitude';

const STRETCH = 8_192;
const bits = new DataView(new ArrayBuffer(8));

/**
 * The start of the bucket (stretch) that holds `value`. Amounts have eight buckets to each
 * doubling.
 */
export function stretchOf(axis: Axis, value: number): number {
  if (axis === 'seq') return value - (value % STRETCH);

  // Keeps the float's exponent and three more bits, which never rounds up as a logarithm might.
  bits.setFloat64(0, value);
  bits.setUint32(0, bits.getUint32(0) & 0xfffe_0000);
  bits.setUint32(4, 0);
  return bits.getFloat64(0);
}

/** A fee as an integer, so that adding it to a total and subtracting it again is exact. */
export function billionths(tokens: number): bigint {
  return BigInt(Math.round(tokens * 1e9));
}
