import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { ChainHealth } from '../../../shared/settings.ts';
import type { NetworkView } from '../../../shared/views.ts';
import { counted, properName } from '../../../shared/words.ts';
import { Tag } from '../../components/tag.tsx';
import type { Badge } from '../../format/statuses.ts';
import { useQueryString } from '../../routing/use-query-string.ts';
import classes from './chain-list.module.css';

type Props = {
  chains: NetworkView['chains'];
  current: string | undefined;
  health: readonly ChainHealth[] | undefined;
};

/** Every chain with its health in a word. Each opens that chain's settings. */
export function ChainList({ chains, current, health }: Props): ReactNode {
  const query = useQueryString();

  return (
    <div className={classes.list}>
      {chains.map((chain) => (
        <Link
          key={chain.name}
          href={query.hrefWith({ chain: chain.name })}
          replace
          className={classes.chain}
          aria-current={chain.name === current}
        >
          {properName(chain.name)}{' '}
          <Tag {...badgeOf(health?.find((each) => each.chain === chain.name))} />
        </Link>
      ))}
    </div>
  );
}

function badgeOf(health: ChainHealth | undefined): Badge {
  if (!health) return { label: 'Checking', tone: 'neutral' };

  const down = health.nodes.filter((node) => 'trouble' in node).length;
  const behind = health.nodes.filter((node) => 'behind' in node && node.behind).length;
  if (down === 0 && behind > 0) return { label: `${counted(behind, 'node')} behind`, tone: 'warn' };
  if (down === 0) return { label: 'Healthy', tone: 'good' };
  if (down === health.nodes.length) return { label: 'Down', tone: 'bad' };
  return { label: `${counted(down, 'node')} down`, tone: 'warn' };
}
