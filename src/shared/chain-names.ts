/** A public chain. Its first name is the one that config.json usually gives it. */
export type KnownChain = { id: number; names: readonly [string, ...string[]] };

/** Among the names are ERC-3770's short ones, CAIP-2's ids off EVM, and what exchanges call each network. */
const KNOWN_CHAINS: readonly KnownChain[] = [
  { id: 1, names: ['ethereum', 'eth', 'mainnet', 'ethereum mainnet', 'eth mainnet', 'erc20'] },
  { id: 10, names: ['optimism', 'op', 'oeth', 'op mainnet'] },
  { id: 56, names: ['bsc', 'bnb', 'bnb chain', 'bnb smart chain', 'bep20'] },
  { id: 100, names: ['gnosis', 'gno', 'gnosis chain', 'xdai'] },
  { id: 130, names: ['unichain'] },
  { id: 137, names: ['polygon', 'matic', 'pol', 'polygon pos', 'polygon mainnet'] },
  { id: 146, names: ['sonic'] },
  { id: 239, names: ['tac', 'tac mainnet'] },
  { id: 480, names: ['worldchain'] },
  { id: 999, names: ['hyperevm'] },
  { id: 8453, names: ['base', 'base mainnet'] },
  { id: 9745, names: ['plasma'] },
  { id: 42161, names: ['arbitrum', 'arb', 'arb1', 'arbitrum one'] },
  { id: 42220, names: ['celo'] },
  { id: 43114, names: ['avalanche', 'avax', 'avalanche c-chain'] },
  { id: 57073, names: ['ink'] },
  { id: 59144, names: ['linea'] },
  { id: 84532, names: ['base-sepolia', 'basesep'] },
  { id: 421614, names: ['arbitrum-sepolia', 'arb-sep'] },
  { id: 11155111, names: ['sepolia', 'sep', 'ethereum sepolia'] },
  { id: 11155420, names: ['optimism-sepolia', 'opsep', 'op sepolia'] },
  { id: -239, names: ['ton', 'the open network'] },
  {
    id: 728126428,
    names: ['tron', 'trx', 'trc20', 'tron mainnet', 'tron:728126428', 'tron:0x2b6653dc'],
  },
  { id: 3448148188, names: ['tron-nile', 'nile', 'tron:3448148188', 'tron:0xcd8690dc'] },
  {
    id: 101,
    names: ['solana', 'sol', 'spl', 'solana mainnet', 'solana:5eykt4UsFv8P8NJdTREpY1vzqKqZKvdp'],
  },
  { id: 103, names: ['solana-devnet', 'solana:EtWTRABZaYq6iMfeYKouRu166VU2xqa1'] },
];

const BY_NAME = new Map(
  KNOWN_CHAINS.flatMap((chain) => chain.names.map((name) => [bare(name), chain])),
);

function bare(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, '');
}

export function knownChain(nameOrId: string | number): KnownChain | undefined {
  return typeof nameOrId === 'number'
    ? KNOWN_CHAINS.find(({ id }) => id === nameOrId)
    : BY_NAME.get(bare(nameOrId));
}
