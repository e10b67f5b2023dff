// Ways to damage valid input: as bytes, as text, and as a JSON value.
import * as fc from 'fast-check';

const ODD_TEXTS = [
  ...['', ' ', '\0', '\n', '\u2028', '\u202e', '\u200b', '\ufeff', '\ud800', 'İ', '１', '💸'],
  ...['__proto__', 'constructor', 'toString', '&amp;', '&#0;', '&none;', '<!--', '<a>', '"', '%'],
  ...['0x', '0x0', '0xzz', '-1', '1e999', 'NaN', '9'.repeat(78), 'a'.repeat(5_000)],
];

/** Lengths and varints that are huge, endless or padded. */
const ODD_BYTES = ['00', '80', '8000', 'ff7f', 'ffff03', 'ffffffff0f', `${'ff'.repeat(9)}01`]
  .concat('ff'.repeat(11))
  .map((hex) => Buffer.from(hex, 'hex'));

/** As JSON text, since `JSON.stringify` cannot write most of them. */
const ODD_JSON = [
  ...['null', 'true', '[]', '{}', '[null]', '0', '-0', '-1', '1.5', '255', '1e400', '1e-400'],
  ...['9007199254740991', '9'.repeat(400), '{"__proto__":{"polluted":1}}', '{"toString":1}'],
  ...[100, 2_000, 3_000, 20_000].map((depth) => '['.repeat(depth) + ']'.repeat(depth)),
  ...ODD_TEXTS.map((text) => JSON.stringify(text)),
];

// `fc.nat` favours small numbers, which would put most damage at the start.
const place = fc.noBias(fc.nat());

export const bytesOf = (least: number, most = least): fc.Arbitrary<Buffer> =>
  fc.uint8Array({ minLength: least, maxLength: most, size: 'max' }).map((all) => Buffer.from(all));

export const anyText = fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom(...ODD_TEXTS));

export function flipped(bytes: Buffer): fc.Arbitrary<Buffer> {
  return fc.tuple(place, fc.nat(7)).map(([at, bit]) => {
    const copy = Buffer.from(bytes);
    copy[at % copy.length]! ^= 1 << bit;
    return copy;
  });
}

export function cutShort(bytes: Buffer): fc.Arbitrary<Buffer> {
  return place.map((at) => bytes.subarray(0, at % bytes.length));
}

/** A stretch is replaced by nothing, by another stretch, or by something odd. */
function spliced(bytes: Buffer, odd: readonly Buffer[] = ODD_BYTES): fc.Arbitrary<Buffer> {
  const own = fc
    .tuple(place, fc.nat(80))
    .map(([at, length]) => bytes.subarray(at % bytes.length).subarray(0, length));

  return fc
    .tuple(place, fc.oneof(fc.nat(1), fc.nat(200)), fc.oneof(own, fc.constantFrom(...odd)))
    .map(([at, lost, added]) => {
      const start = at % bytes.length;
      return Buffer.concat([bytes.subarray(0, start), added, bytes.subarray(start + lost)]);
    });
}

export function damaged(bytes: Buffer, odd?: readonly Buffer[]): fc.Arbitrary<Buffer> {
  return fc.oneof(flipped(bytes), cutShort(bytes), spliced(bytes, odd));
}

const ODD_TEXT_BYTES = ODD_TEXTS.map((text) => Buffer.from(text));

export function damagedText(text: string): fc.Arbitrary<string> {
  return damaged(Buffer.from(text), ODD_TEXT_BYTES).map(String);
}

/** The JSON of `value`, with one member replaced, removed or given an odd neighbour. */
export function damagedJson(value: object): fc.Arbitrary<string> {
  const HOLE = '<hole>';

  return fc.noBias(fc.constantFrom(...pathsIn(value))).chain((path) => {
    const edited = (edit: (parent: any, key: string) => void): string => {
      const copy = structuredClone(value);
      edit(path.slice(0, -1).reduce(memberOf, copy), path.at(-1)!);
      return JSON.stringify(copy);
    };
    const holed = edited((parent, key) => Object.assign(parent, { [key]: HOLE }));
    const filled = (json: string): string => holed.replace(`"${HOLE}"`, () => json);
    const old = path.reduce(memberOf, value);
    const near = typeof old === 'string' && old !== '' ? damagedValue(old) : fc.integer();

    // An item of a list has no key for a neighbour to follow.
    const neighbour = /^\d+$/.test(path.at(-1)!) ? '{"__proto__":{"a":1}}' : '"__proto__":{"a":1}';

    return fc.oneof(
      { weight: 4, arbitrary: fc.constantFrom(...ODD_JSON).map(filled) },
      { weight: 4, arbitrary: near.map((each) => filled(JSON.stringify(each))) },
      { weight: 1, arbitrary: fc.constant(edited((parent, key) => delete parent[key])) },
      { weight: 1, arbitrary: fc.constant(filled(`${JSON.stringify(old)},${neighbour}`)) },
    );
  });
}

/** Hex and base64 mostly stay so, or a schema would stop nearly all damage before a decoder saw it. */
function damagedValue(text: string): fc.Arbitrary<string> {
  const [, prefix = '', hex] = /^(0x)?((?:[\da-f]{2}){8,})$/.exec(text) ?? [];
  if (hex) return damaged(Buffer.from(hex, 'hex')).map((bytes) => prefix + bytes.toString('hex'));

  return /^[\w+/]{100,}=*$/.test(text)
    ? damaged(Buffer.from(text, 'base64')).map((bytes) => bytes.toString('base64'))
    : damagedText(text);
}

function memberOf(parent: any, key: string): any {
  return parent[key];
}

function pathsIn(value: unknown): string[][] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, member]) => [
    [key],
    ...pathsIn(member).map((path) => [key, ...path]),
  ]);
}
