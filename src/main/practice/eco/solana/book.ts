import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Hex, hexToBytes, keccak256 } from 'viem';
import { chunked } from '../../../../shared/collections.ts';
import { PRACTICE_SOLANA } from '../../../../shared/practice-network.ts';
import { practiceFile } from '../../folder.ts';
import { solanaAddressOf, usdcMint } from '../../solana/addresses.ts';
import type { SolanaChain } from '../../solana/chain.ts';
import { toInstruction } from '../../solana/program.ts';
import { asToken, tokenAccountOf } from '../../solana/tokens.ts';
import { openBlockFile } from '../../ton/block-file.ts';
import type { Book, Order, Task } from '../book.ts';
import { RELAYER_ROLE, SOLVER_ROLE } from '../contracts.ts';
import type { Intent } from '../intent.ts';
import { portalProgram, proverProgram, SOLANA_ID, toAddress, toWord } from './addresses.ts';
import { SOLANA_FORMAT } from './format.ts';
import { deliveryInstruction, instructionFor } from './instructions.ts';
import { hashOf, hexOf, PUBLISH_ARGS, portalPda, SEEDS } from './layouts.ts';
import { followLedger } from './ledger.ts';

// Each is as many as fit in a transaction's 1,232 bytes.
const FILLS_PER_PROOF = 14;
const PROOFS_PER_TRANSACTION = 10;

export function openBook(home: string, chain: SolanaChain): Book {
  // `fund` shows only a route's hash, so the quotes are kept in the home.
  const quoted = new Map<Hex, Intent>();
  const remember = (intent: Intent): unknown =>
    quoted.set(hashOf({ ...intent, routeHash: keccak256(intent.route) }), intent);
  const save = openBlockFile<Hex>(practiceFile(home, 'eco-quotes.jsonl'), (line) =>
    remember(PUBLISH_ARGS.decode(hexToBytes(line))),
  );
  const read = followLedger(chain, quoted);

  function isFunded({ hash, intent }: Order): boolean {
    const block = chain.blockAt('processed');
    const vault = portalPda(SEEDS.vault(hash));

    return intent.reward.tokens.every(({ token, amount }) => {
      const held = asToken(block.read(tokenAccountOf(vault, toAddress(token))));
      return (held?.amount ?? 0n) >= amount;
    });
  }

  return {
    ...SOLANA_FORMAT,
    name: 'solana',
    id: SOLANA_ID,
    portal: toWord(portalProgram()),
    prover: toWord(proverProgram()),
    claimant: toWord(solanaAddressOf(SOLVER_ROLE)),
    tokens: [{ symbol: 'USDC', address: toWord(usdcMint()), ...PRACTICE_SOLANA.tokens.USDC }],
    fillsPerProof: FILLS_PER_PROOF,

    read: async () => read(),
    time: async () => chain.blockAt('processed').time,
    funded: async (orders) => orders.filter(isFunded),
    awaitsBlock: async () => chain.isHeld(),

    noteQuote(intent) {
      save(hexOf(PUBLISH_ARGS.encode(intent)));
      remember(intent);
    },

    async perform(tasks) {
      const failed: Task[] = [];

      for (const task of tasks) {
        try {
          chain.sendAs(SOLVER_ROLE, [toInstruction(instructionFor(task))]);
        } catch {
          failed.push(task);
        }
        // The chain runs on this thread, and its clients are waiting.
        await nextTurn();
      }
      return failed;
    },

    async deliver(deliveries) {
      for (const [destination, group] of Map.groupBy(deliveries, (each) => each.destination)) {
        for (const load of chunked(group, PROOFS_PER_TRANSACTION)) {
          chain.sendAs(RELAYER_ROLE, [toInstruction(deliveryInstruction(destination, load))]);
          await nextTurn();
        }
      }
    },
  };
}
