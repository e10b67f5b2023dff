import { useQuery } from '@tanstack/react-query';
import { CalendarClock } from 'lucide-react';
import type { ReactNode } from 'react';
import { useApi } from '../api/api.tsx';
import { Allowed } from '../components/allowed.tsx';
import { Empty } from '../components/empty.tsx';
import { Failure } from '../components/failure.tsx';
import { DialogButton } from '../components/form/dialog-button.tsx';
import { Loading } from '../components/loading.tsx';
import { Screen } from '../components/screen.tsx';
import { useBands } from './band.tsx';
import { FloatDialog } from './float-dialog.tsx';
import { RuleCard } from './rule-card.tsx';
import { ScheduleDialog } from './schedule-dialog.tsx';

export function AutomationScreen(): ReactNode {
  const { data: rules, error, refetch } = useQuery(useApi().automation.list.queryOptions());
  const bands = useBands();

  return (
    <Screen
      title="Automation"
      actions={
        <Allowed to="plan">
          <DialogButton dialog={(close) => <FloatDialog onClose={close} />}>
            Add a float
          </DialogButton>
          <DialogButton variant="filled" dialog={(close) => <ScheduleDialog onClose={close} />}>
            Add a schedule
          </DialogButton>
        </Allowed>
      }
    >
      <Failure title="The journal could not be read" error={error} onRetry={refetch} />
      {!rules && !error && <Loading>Reading the journal…</Loading>}
      {rules?.length === 0 && (
        <Empty icon={CalendarClock} title="Nothing repeats yet">
          A schedule repeats a payout by the calendar. A float keeps a balance between a floor and a
          ceiling. Each makes an ordinary draft for you to send.
        </Empty>
      )}
      {rules?.map((rule) => (
        <RuleCard key={rule.id} rule={rule} band={bands.find(({ id }) => id === rule.id)} />
      ))}
    </Screen>
  );
}
