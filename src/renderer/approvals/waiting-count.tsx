import type { ReactNode } from 'react';
import { waitsForYou } from '../../shared/inbox.ts';
import { withCommas } from '../../shared/words.ts';
import { Tag } from '../components/tag.tsx';
import { useInbox } from './use-inbox.ts';

export function WaitingCount(): ReactNode {
  const count = useInbox().data?.batches.filter(waitsForYou).length ?? 0;
  return count > 0 && <Tag label={withCommas(count)} tone="warn" />;
}
