// What every family of chains must do with text. integration/families has what needs a chain.
import { base58 } from '@scure/base';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { withFamilies } from '../../src/main/journal/model/stored-plan.ts';
import {
  containsAddress,
  isSameAddress,
  lookAlikeKey,
  parseAnyAddress,
} from '../../src/shared/families/addresses.ts';
import { FAMILIES, FAMILY_NAMES } from '../../src/shared/families/registry.ts';

const DIGITS = '5caf'.repeat(16);

/** `forms` are other ways to write `address`. `typo` has its form, and a wrong checksum, where there is one. */
const SAMPLES = {
  evm: {
    address: '0xdAC17F958D2ee523a2206206994597C13D831ec7',
    forms: ['0xdac17f958d2ee523a2206206994597c13d831ec7'],
    typo: '0xdAC17F958D2ee523a2206206994597C13D831ec8',
    nowhere: `0x${'0'.repeat(40)}`,
    txId: `0x${DIGITS}`,
  },
  ton: {
    address: 'EQCxE6mUtQJKFnGfaROTKOt1lZbDiiX1kCixRv7Nw2Id_sDs',
    forms: ['0:b113a994b5024a16719f69139328eb759596c38a25f59028b146fecdc3621dfe'],
    typo: 'EQCxE6mUtQJKFnGfaROTKOt1lZbDiiX1kCixRv7Nw2Id_sDt',
    nowhere: `0:${'0'.repeat(64)}`,
    txId: DIGITS,
  },
  tron: {
    address: 'TR7NHqjeKQxGTCi8q8ZY4pL8otSzgjLj6t',
    forms: [],
    typo: 'TR7NHqjeKQxGTCi8q8ZY4pL8otSzgjLj6u',
    nowhere: 'T9yD14Nj9j7xAB4dbGeiX9h8unkKHxuWwb',
    txId: DIGITS,
  },
  solana: {
    address: 'EPjFWdd5AufqSSqeM2qN1xzybapC8G4wEGGkZwyTDt1v',
    forms: [],
    typo: null,
    nowhere: '1'.repeat(32),
    txId: base58.encode(Buffer.from(DIGITS.repeat(2), 'hex')),
  },
};

test('with no chain, a damaged address in base58 is not asked to begin with 0x', () => {
  for (const text of [SAMPLES.tron.address.toLowerCase(), SAMPLES.solana.address.slice(0, -3)])
    expect(parseAnyAddress(text)).toEqual({ error: expect.stringContaining('on any chain') });
  expect(parseAnyAddress(SAMPLES.evm.address.slice(2))).toEqual({
    error: expect.stringContaining('0x'),
  });
});

describe.each(FAMILY_NAMES)('%s', (family) => {
  const spec = FAMILIES[family];
  const { address, forms, typo, nowhere, txId } = SAMPLES[family];
  // The place of its second character, after those that all of the family share.
  const second = { evm: 3, ton: 3, tron: 2, solana: 1 }[family];

  test('every form of an address is stored as one text', () => {
    for (const form of [address, ...forms]) {
      expect(spec.parseAddress(form)).toEqual({ value: address });
      expect(parseAnyAddress(form)).toEqual({ value: address });
      expect(isSameAddress(address, form)).toBe(true);
    }
  });

  test('a typo, the zero address and the address of another family are refused', () => {
    if (typo)
      expect(spec.parseAddress(typo)).toEqual({ error: expect.stringContaining('checksum') });
    expect(spec.parseAddress(nowhere)).toEqual({ error: expect.stringContaining('zero address') });

    for (const other of FAMILY_NAMES.filter((each) => each !== family))
      expect(spec.parseAddress(SAMPLES[other].address)).toHaveProperty('error');
  });

  test('no other family claims its addresses, and each is found inside a text', () => {
    const bytes = fc.uint8Array({ minLength: 32, maxLength: 32, min: 1 });

    fc.assert(
      fc.property(bytes, (each) => {
        const made = spec.addressFromBytes(each);
        expect(spec.parseAddress(made)).toEqual({ value: made });
        expect(FAMILY_NAMES.filter((name) => FAMILIES[name].looksLikeAddress(made))).toEqual([
          family,
        ]);
        expect(containsAddress(`Rent,${made},100`)).toBe(true);
      }),
      { seed: 16 },
    );
  });

  test('an address looks like one with the same ends, and not like one with others', () => {
    const changedAt = (index: number) =>
      [...address].with(index, address.at(index) === '2' ? '3' : '2').join('');

    expect(lookAlikeKey(changedAt(20))).toBe(lookAlikeKey(address));
    expect(lookAlikeKey(changedAt(second))).not.toBe(lookAlikeKey(address));
    expect(lookAlikeKey(changedAt(-1))).not.toBe(lookAlikeKey(address));
  });

  test("a transaction's id is shown as its explorers write it, and read back", () => {
    const stored = spec.parseTxId(txId)!;

    expect(stored).toBe(family === 'ton' ? `0x${txId}` : txId);
    expect(spec.showTxId(stored)).toBe(txId);
    expect(spec.parseTxId(txId.slice(0, -2))).toBeNull();
  });
});

test.each([
  '0xa614f803b6fd780986a42c78ec9c7f77e6ded13c',
  '41a614f803b6fd780986a42c78ec9c7f77e6ded13c',
])('%s is refused on Tron, where nobody may hold it', (hex) => {
  expect(FAMILIES.tron.parseAddress(hex)).toEqual({
    error: expect.stringContaining('begins with T'),
  });
});

test('the case of a Solana address is never changed, and never ignored', () => {
  const { address } = SAMPLES.solana;
  const other = address.replace('Wdd', 'WDd');

  expect(FAMILIES.solana.parseAddress(other)).toEqual({ value: other });
  expect(isSameAddress(address, other)).toBe(false);
});

test('a plan that was stored with no family gets one for each of its assets', () => {
  const ends = { from: { address: 'native' }, to: { address: SAMPLES.evm.address } };
  const families = { from: { family: 'ton' }, to: { family: 'evm' } };

  expect(withFamilies({ ...ends, extras: [ends] } as any)).toMatchObject({
    ...families,
    extras: [families],
  });
});
