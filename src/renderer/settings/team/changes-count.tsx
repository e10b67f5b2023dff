import type { ReactNode } from 'react';
import { withCommas } from '../../../shared/words.ts';
import { Tag } from '../../components/tag.tsx';
import { useWaiting } from './use-waiting.ts';

/** How many changes this admin could approve. */
export function ChangesCount(): ReactNode {
  const count = useWaiting()?.filter(({ isOwn, voided }) => !isOwn && !voided).length ?? 0;
  return count > 0 && <Tag label={withCommas(count)} tone="warn" />;
}
