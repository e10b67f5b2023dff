import type { ReactNode } from 'react';
import type { Action } from '../../../shared/actions/action.ts';
import type { ActionTrace } from '../../../shared/actions/script.ts';
import type { ActionsView } from '../../../shared/views.ts';
import { Amount, Totals } from '../amount.tsx';
import { Fact, Facts } from '../facts.tsx';
import { Prose } from '../prose.tsx';
import classes from './actions.module.css';
import { RawCall } from './raw-call.tsx';
import { StepNumber } from './step-number.tsx';

type Props = { actions: ActionsView; traces: readonly ActionTrace[] | undefined };

/** Each action in words, with what it took and gave in the simulation. */
export function Steps({ actions: { titles, list }, traces }: Props): ReactNode {
  return (
    <ol className={classes.steps} aria-label="Steps">
      {titles.map((title, index) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: two steps can be identical
        <li key={index} className={classes.step}>
          <StepNumber index={index} />
          <div className={classes.title}>
            <Prose>{title}</Prose>
          </div>
          <div className={classes.trace}>
            <Encoded action={list[index]} />
            {traces?.[index] && <Trace trace={traces[index]} />}
          </div>
        </li>
      ))}
    </ol>
  );
}

/** Shows raw calldata in full, since the step's title can name only its selector. */
function Encoded({ action }: { action: Action | undefined }): ReactNode {
  return action && 'data' in action && <RawCall data={action.data} fill={action.fill} />;
}

function Trace({ trace: { spent, gained, least, gas } }: { trace: ActionTrace }): ReactNode {
  return (
    <Facts amounts>
      <Fact label="Takes">{spent.length > 0 && <Totals of={spent} />}</Fact>
      <Fact label="Gives">{gained.length > 0 && <Totals of={gained} />}</Fact>
      <Fact label="At least">{least && <Amount of={least} />}</Fact>
      <Fact label="Gas">{gas.toLocaleString('en-US')}</Fact>
    </Facts>
  );
}
