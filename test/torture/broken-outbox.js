// Loaded into the command, this breaks "journal first": what it signs is durable only once it exits.
import Sqlite from 'better-sqlite3';

const { prepare } = Sqlite.prototype;
const INSTEAD = { begin: 'savepoint held', commit: 'release held', rollback: 'rollback to held' };
let holding = false;

Sqlite.prototype.prepare = function (source) {
  if (!holding && source.startsWith('insert into "transactions"')) {
    holding = true;
    this.exec('savepoint held');
  }
  if (!INSTEAD[source]) return prepare.call(this, source);

  // The journal keeps its statements, so which one is meant is decided as it runs.
  const run = () => prepare.call(this, holding ? INSTEAD[source] : source).run();
  return { reader: false, run };
};

const { close } = Sqlite.prototype;
Sqlite.prototype.close = function () {
  if (this.inTransaction) this.exec('commit');
  return close.call(this);
};
