// The rows of a round's files. Each has its own memo and amount, which tell it from every other.
import type { ExpiringFamily } from '../../src/shared/families/family.ts';
import { UNSERVED_RECIPIENT } from '../../src/shared/practice-network.ts';
import { EXPIRING } from '../support/expiring-desk.ts';
import { type FileRow, row } from '../support/files.ts';
import { newAddress } from '../support/practice-intents.ts';
import { toTac, toTon } from '../support/ton-desk.ts';
import type { FullDesk } from './round.ts';

const SOLVED = ['eco', 'across', 'oif', 'lifi', 'relay', 'trails'];
/** Routes between base and a chain of another family, as a rail, a direction and that chain. */
const CROSSINGS = ['relay', 'eco'].flatMap((rail) =>
  EXPIRING.flatMap((family) => [`${rail} to ${family}`, `${rail} from ${family}`]),
);
const ROUTES = ['direct', ...SOLVED, 'cctp', 'usdt0', 'tac', 'ton', ...EXPIRING, ...CROSSINGS];

/** These have a file of their own, since a paused market or a coin's unknown history stops a whole file. */
export const EXTRAS = [
  ...['direct', 'eco', 'across', 'relay', 'trails', 'tac'].map((rail) => `actions ${rail}`),
  ...['direct', 'eco', 'across', 'relay'].map((rail) => `fallback ${rail}`),
  ...['ETH', 'ETH', 'TRX', 'SOL', 'TON'].map((coin) => `coin ${coin}`),
  'from-tac',
  'from-tac',
];

export const SAFE_ROUTES = ['direct', 'eco', 'direct', 'eco', 'direct', 'unserved'];

/** One row in so many of a large file takes any route, and as many again go over Eco. */
const SPARSENESS = 32;

/** The others come in runs of so many to a chain, so that their transactions are large. */
const RUN = 200;
const CHAINS = ['arbitrum', 'ethereum', 'base'];

export function routesOf(length: number, first: number, isLarge: boolean): string[] {
  const step = Math.min(SPARSENESS, Math.floor(length / ROUTES.length));

  return Array.from({ length }, (_, index) => {
    if (!isLarge) return ROUTES[(first + index) % ROUTES.length]!;
    if (index % step === 0) return ROUTES[(index / step) % ROUTES.length]!;
    if (index % SPARSENESS === 1) return 'eco';
    return `within ${CHAINS[Math.floor(index / RUN) % CHAINS.length]}`;
  });
}

export function rowOn(desk: FullDesk, route: string, index: number, roll: () => number): FileRow {
  const digits = `${`${index}`.padStart(5, '0')}1`;
  const terms = {
    amount: `${20 + roll()}.${digits}`,
    reference: roll() < 50 ? `T-${index}` : '',
    memo: `${index}`,
  };
  const [kind, detail = ''] = route.split(' ');

  if (kind === 'within')
    return row({ ...terms, rail: 'direct', chain: detail, from_chain: detail });
  if (kind === 'coin') return ofCoin(desk, { ...terms, token: detail, amount: `1.${digits}` });
  if (kind === 'actions') return withActions(detail, terms);
  if (kind === 'fallback') return withActions(detail, { ...terms, fallback: newAddress() });
  if (route === 'unserved') return row({ ...terms, rail: 'eco', recipient: UNSERVED_RECIPIENT });
  if (route === 'from-tac') return toTon({ ...terms, from_chain: 'tac' });
  if (route === 'tac') return toTac(terms);
  if (route === 'ton') return toTon(terms);
  if (route === 'tron' || route === 'solana') return desk[route].row(terms);
  // Half go unfilled, so that refunds are signed on Tron and Solana too.
  if (route.startsWith('eco from') && roll() < 50)
    return crossing(desk, route, { ...terms, recipient: UNSERVED_RECIPIENT });
  if (CROSSINGS.includes(route)) return crossing(desk, route, terms);

  const rail = route;
  if (rail === 'direct') return row({ ...terms, rail, chain: 'base' });

  const chain = roll() < 50 ? 'arbitrum' : 'ethereum';
  if (rail === 'cctp') return row({ ...terms, rail, chain });
  if (rail === 'usdt0') {
    const from_chain = chain === 'arbitrum' ? 'ethereum' : 'arbitrum';
    return row({ ...terms, rail, chain, from_chain, token: 'USDT' });
  }
  return row({ ...terms, rail, chain, ...(roll() < 12 && { recipient: UNSERVED_RECIPIENT }) });
}

function crossing(desk: FullDesk, route: string, terms: Record<string, string>): FileRow {
  const [rail, direction, family] = route.split(' ') as [string, string, ExpiringFamily];
  const side = desk[family];

  return direction === 'to'
    ? side.row({ ...terms, rail, from_chain: 'base', from_token: 'USDC' })
    : row({ ...terms, rail, chain: 'base', from_chain: family, from_token: side.token });
}

function ofCoin(desk: FullDesk, terms: Record<string, string>): FileRow {
  if (terms.token === 'TRX') return desk.tron.row(terms);
  if (terms.token === 'SOL') return desk.solana.row(terms);
  return terms.token === 'TON' ? toTon(terms) : row({ ...terms, chain: 'base' });
}

/** Each action takes one whole token, and the recipient gets the rest. */
function withActions(rail: string, terms: Record<string, string>): FileRow {
  const cell = (action: object) => `"${JSON.stringify([action]).replaceAll('"', '""')}"`;

  if (rail === 'tac')
    return toTac({ ...terms, actions: cell({ do: 'transfer', amount: '1', to: 'recipient' }) });

  const from_chain = rail === 'direct' ? 'arbitrum' : 'base';
  return row({ ...terms, rail, from_chain, actions: cell({ do: 'lend', amount: '1' }) });
}
