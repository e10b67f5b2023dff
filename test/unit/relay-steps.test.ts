// Relay's recorded quotes from Tron and Solana, against the deposits that the desk builds. Their
// recorders left out the orders, so the ids are read from the steps.
import { describe, expect, test } from 'vitest';
import { TOKEN_PROGRAM } from '../../src/main/chains/solana/programs.ts';
import { changedInInstructions } from '../../src/main/rails/relay/on-solana.ts';
import { changedInCalls } from '../../src/main/rails/relay/on-tron.ts';
import { PRESETS } from '../../src/main/rails/relay/presets.ts';
import { quoteSchema } from '../../src/main/rails/relay/service.ts';
import { tronAddressOf } from '../../src/shared/families/tron.ts';
import { FIXTURES, recorded } from '../support/recordings.ts';

const { tron, solana } = PRESETS.mainnet.contracts;

function transactionsFrom(chain: string) {
  const { steps } = quoteSchema.parse(recorded(`${chain}/relay-quote-usdt-to-base.json`));
  return steps.flatMap((step) =>
    step.kind === 'transaction' ? step.items.map(({ data }) => data) : [],
  );
}

describe.runIf(FIXTURES)('on the depository that init writes', () => {
  test('the calls from Tron pass, and for no other amount', () => {
    const deposit = {
      chainId: 728_126_428,
      depository: tron.depository,
      account: tronAddressOf('f70da97812cb96acdf810712aa562db8dfa3dbef'),
      token: 'TR7NHqjeKQxGTCi8q8ZY4pL8otSzgjLj6t',
      amount: 1_000_000n,
      id: '0x7ea7c6b23ebd61b4a4b5802cfd9ca2ba44bf096a67858bb0efff82111cf096c0',
    } as const;

    expect(changedInCalls(transactionsFrom('tron'), deposit)).toBeNull();
    expect(changedInCalls(transactionsFrom('tron'), { ...deposit, amount: 1n })).toBe('amount');
  });

  test('the instruction from Solana has the accounts that the desk derives', () => {
    const address = 'Es9vMFrzaCERmJfrF4H2FYD4KCoNkY11McCe8BenwNYB';
    const mint = { address, program: TOKEN_PROGRAM, decimals: 6, canChargeFee: false };
    const deposit = {
      ...solana,
      account: '7g2rVN8fAAQdPh1mkajpvELqYa3gWvFXJsBLnKfEQfqy',
      token: address,
      amount: 20_000_000n,
      id: '0x5fb2fda842bd76022d9ad04a266d1b1555f957fa4f3db5e374bca8e2f8a5421b',
    } as const;
    const transactions = transactionsFrom('solana');

    expect(changedInInstructions(transactions, deposit, mint)).toBeNull();
    expect(changedInInstructions(transactions, { ...deposit, amount: 1n }, mint)).toBe('amount');
  });
});
