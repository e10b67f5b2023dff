import { Anchor, Box } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { KEPT, tallyOfRows } from '../../shared/batch-figures.ts';
import { visible } from '../../shared/parsed.ts';
import type { BatchView } from '../../shared/views.ts';
import { badgeOf } from '../batches/batch-state.ts';
import { StatusBar } from '../batches/status-bar.tsx';
import { InlineTotals } from '../components/amount.tsx';
import { Tag } from '../components/tag.tsx';
import { Time } from '../components/time.tsx';
import { paths } from '../routing/paths.ts';
import { Panel } from './panel.tsx';
import classes from './rows.module.css';

export function LatestBatches({ batches }: { batches: readonly BatchView[] }): ReactNode {
  const all = (
    <Anchor component={Link} href={paths.batches} inherit>
      See all
    </Anchor>
  );

  return (
    <Panel title="Latest batches" note={all}>
      <ul className={classes.rows}>
        {batches.map((batch) => (
          <li key={batch.id} className={classes.row}>
            <div className={classes.words}>
              <div>
                <Link href={paths.batch(batch.id)} className={classes.name}>
                  {visible(batch.name)}
                </Link>
              </div>
            </div>
            <Box ta="right" mr="xs">
              <InlineTotals of={tallyOfRows(batch.figures, KEPT).amounts} />
            </Box>
            <Box w={120} flex="none">
              <Tag {...badgeOf(batch)} />
            </Box>
            <Box w={120} flex="none">
              <StatusBar batch={batch} />
            </Box>
            <Box w={100} flex="none" ta="right">
              <Time at={batch.createdAt} />
            </Box>
          </li>
        ))}
      </ul>
    </Panel>
  );
}
