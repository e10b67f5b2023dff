import { FAMILIES } from './families/registry.ts';
import { KEY_FAMILIES, type KeyTest, type KeyTests, type SignerTest } from './keys.ts';

const OF_EVM_AND_TON: Record<KeyTests['ton'], string> = {
  signed: 'It signed a test message with the key of this address, and with that of its TON wallet.',
  elsewhere: 'It signed a test message with the key of this address. It holds no key for TON.',
  'no-wallet': 'It signed a test message with the key of this address.',
};

const OF_FAMILY: Record<KeyTest, (title: string) => string> = {
  signed: (title) => `Its ${title} key signed one too.`,
  elsewhere: (title) => `It holds no key for ${title}.`,
  'address-only': (title) =>
    `Its ${title} app gave the account's address, and was not asked to sign.`,
  'other-app': (title) => `To test its ${title} key, open that app on the Ledger and test again.`,
};

export function describeTest(test: SignerTest): string {
  if ('seen' in test) return test.seen;

  const others = KEY_FAMILIES.flatMap((family) => {
    const result = test[family];
    return result ? OF_FAMILY[result](FAMILIES[family].title) : [];
  });
  const sentences = test.evm
    ? [...others, OF_FAMILY[test.evm]('Ethereum')]
    : [OF_EVM_AND_TON[test.ton], ...others];
  return sentences.join(' ');
}

/** Whether a key that the account would need on EVM chains, Tron or Solana is missing or untried. */
export function isPartial(test: SignerTest): boolean {
  if ('seen' in test) return false;

  const results = [test.evm, ...KEY_FAMILIES.map((family) => test[family])];
  return results.includes('elsewhere') || results.includes('other-app');
}
