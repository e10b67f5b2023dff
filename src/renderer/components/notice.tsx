import { CircleAlert, CircleCheck, Info, type LucideIcon, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Tone } from '../theme/tone.ts';
import classes from './notice.module.css';

const ICONS: Record<Tone, LucideIcon> = {
  neutral: Info,
  active: Info,
  good: CircleCheck,
  warn: TriangleAlert,
  bad: CircleAlert,
};

type Props = { tone: Tone; title: ReactNode; action?: ReactNode; children?: ReactNode };

/** A message for the person, with an optional action. */
export function Notice({ tone, title, action, children }: Props): ReactNode {
  const Icon = ICONS[tone];

  return (
    <div className={classes.notice} data-tone={tone} role={tone === 'bad' ? 'alert' : 'status'}>
      <div className={classes.words}>
        <Icon size={16} className={classes.icon} />
        <div className={classes.title}>{title}</div>
        {children}
      </div>
      {action && <div className={classes.action}>{action}</div>}
    </div>
  );
}
