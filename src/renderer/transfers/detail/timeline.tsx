import type { ReactNode } from 'react';
import { FAMILIES } from '../../../shared/families/registry.ts';
import type { Stage } from '../../../shared/transfer-state.ts';
import type { TransferView } from '../../../shared/views.ts';
import { properName } from '../../../shared/words.ts';
import { familyOn, useNetwork } from '../../api/network.ts';
import { useRail } from '../../api/rails.ts';
import { InlineTotals } from '../../components/amount.tsx';
import { Copyable } from '../../components/copyable.tsx';
import { ExplorerLink } from '../../components/explorer-link.tsx';
import { Prose } from '../../components/prose.tsx';
import { duration, fullTime, secondsBetween } from '../../format/time.ts';
import { badgeOfStage } from './stage-badges.ts';
import classes from './timeline.module.css';

export function Timeline({ transfer }: { transfer: TransferView }): ReactNode {
  const { stages } = transfer;

  return (
    <ol className={classes.timeline}>
      {stages.map((stage, index) => (
        <Step
          key={`${stage.name} ${stage.tx}`}
          transfer={transfer}
          stage={stage}
          previous={stages[index - 1]}
        />
      ))}
    </ol>
  );
}

type StepProps = { transfer: TransferView; stage: Stage; previous: Stage | undefined };

function Step({ transfer, stage, previous }: StepProps): ReactNode {
  const network = useNetwork();
  const { at, chain, block, reason, received } = stage;
  const { label, tone } = badgeOfStage(stage, transfer, useRail(transfer.rail));
  const family = familyOn(network, chain);
  const tx = family && stage.tx ? FAMILIES[family].showTxId(stage.tx) : stage.tx;
  // The desk and each chain have their own clocks, so a later stage can have an earlier time.
  const wait = previous ? secondsBetween(previous.at, at) : 0;

  return (
    <li className={classes.stage} data-tone={tone}>
      <div className={classes.line}>
        <span className={classes.name}>{label}</span>
        <span className={classes.aside}>
          {wait >= 1 && `after ${duration(wait)} · `}
          <time dateTime={at}>{fullTime(at)}</time>
        </span>
      </div>

      {reason && (
        <div>
          <Prose>{reason}</Prose>
        </div>
      )}
      {received && (
        <div>
          The recipient got <InlineTotals of={received} />
        </div>
      )}
      {chain !== null && (
        <div className={`${classes.line} ${classes.aside}`}>
          <span>
            {properName(chain)}
            {block !== null && `, block ${block.toLocaleString('en-US')}`}
          </span>
          {tx && <Copyable value={tx} />}
          {tx && <ExplorerLink chain={chain} tx={tx} />}
        </div>
      )}
    </li>
  );
}
