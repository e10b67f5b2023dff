import { getAddressDecoder, isAddress } from '@solana/kit';
import * as fc from 'fast-check';
import { utils } from 'tronweb';
import { expect, test } from 'vitest';
import { solana } from '../../../src/shared/families/solana.ts';
import { tron } from '../../../src/shared/families/tron.ts';
import { anyText, bytesOf, damagedText } from './damage.ts';
import { expectSentence, fuzz } from './run.ts';

const plan = { runs: 150, reaches: ['read', 'refused'], examples: ['a'.repeat(5_000)] };

function outcomeOf(family: typeof tron, text: string, isValid: (text: string) => boolean): string {
  const parsed = family.parseAddress(text);
  if ('value' in parsed) {
    expect([parsed.value, isValid(text)]).toEqual([text, true]);
    return 'read';
  }
  expectSentence(parsed.error);
  expect(parsed.error.length).toBeLessThan(1_000);
  // We refuse a few that the vendors take, since money sent there is probably lost.
  if (isValid(text)) expect(parsed.error).toMatch(/zero address|in one case|in hex/);
  return 'refused';
}

const onTron = bytesOf(20).map((bytes) => utils.address.fromHex(`41${bytes.toString('hex')}`));
const onSolana = bytesOf(32).map((bytes): string => getAddressDecoder().decode(bytes));

test.each([
  ['Tron', tron, onTron, (text: string) => utils.address.isAddress(text)],
  ['Solana', solana, onSolana, (text: string) => isAddress(text)],
])(
  "text is a %s address only if the vendor's library agrees",
  async (_, family, valid, isValid) => {
    const texts = fc.oneof(valid, valid.chain(damagedText), anyText);
    await fuzz(texts, plan, (text) => outcomeOf(family, text, isValid));
  },
);

// A Solana address has no checksum, so no such promise can be made of it.
test('a damaged Tron address is never another address', async () => {
  const pairs = onTron.chain((address) => fc.tuple(fc.constant(address), damagedText(address)));

  await fuzz(pairs, { runs: 150, reaches: ['checksum', 'form'] }, ([address, text]) => {
    const parsed = tron.parseAddress(text);
    if ('error' in parsed) return parsed.error.includes('checksum') ? 'checksum' : 'form';

    expect(parsed.value).toBe(address);
    return 'whole';
  });
});
