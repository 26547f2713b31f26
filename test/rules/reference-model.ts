/**
 * docs/rules.md for one rule and one key, with no heap, no store and no deadlines: it keeps every time for ever, and
 * looks at the clock at every tick. Times are whole ticks.
 */
export class Reference {
  raises = [];
  changes = [];
  omens = [];
  problem = false;
  firing = false;
  flapping = false;
  heard = null;
  lull = false;

  constructor(options, report) {
    this.options = options;
    this.report = report;
  }

  tick(now) {
    const { absent, flap, expire, for: wait = 0 } = this.options;
    if (this.heard !== null && now === this.heard + absent) {
      this.heard = null;
      this.observe(now, () => this.occur(now, [now]));
    }
    const isStale = () => this.problem && expire && now >= this.lastSeen + expire;
    if (this.flapping && now === this.changes.at(-1) + flap.within) {
      const stale = isStale();
      this.observe(now, () => this.set({ flapping: false, changes: [], problem: this.problem && !stale }, true), stale);
    }
    const usual = Math.floor((this.lastSeen - this.firstSeen) / Math.max(1, this.count - 1));
    if (this.flapping && !this.problem && now === this.changes.at(-1) + Math.min(Math.max(usual, 1), 60))
      this.observe(now, () => this.set({ lull: true }));
    if (this.problem && !this.firing && now === this.since + wait) this.observe(now, () => this.set({ firing: true }));
    if (!this.flapping && isStale()) this.observe(now, () => this.set({ problem: false }, true), true);
  }

  raise(now, severity) {
    const { after, absent, threshold } = this.options;
    const open = this.problem || this.firing;
    const underWay = absent ? open || this.heard !== null : false;
    if (after && !underWay && !this.omens.some((time) => now - time <= after.within)) return;
    let counted = [now];
    if (threshold && !open && !underWay) {
      this.raises.push(now);
      counted = this.raises.filter((time) => now - time <= threshold.within);
      if (counted.length < threshold.count) return;
      this.raises = [];
    }
    if (absent) {
      this.clear(now);
      this.heard = now;
      if (!this.firing) this.severity = severity;
    } else {
      this.observe(now, () => {
        this.severity = severity;
        this.occur(now, counted);
      });
    }
  }

  clear(now) {
    this.heard = null;
    if (!this.problem) return;
    this.observe(now, () => {
      const { flapping } = this;
      this.change(now, false);
      this.lull = this.flapping && !flapping;
      this.firing = this.flapping;
    });
  }

  omen(now) {
    this.omens.push(now);
  }

  dismiss(now) {
    if (!this.firing) return;
    this.set({ problem: false, flapping: false, changes: [] }, true);
    this.tell(now, 'manual');
  }

  occur(now, times) {
    if (!this.problem && !this.firing) this.set({ count: 0, firstSeen: times[0] });
    this.set({ count: this.count + times.length, lastSeen: now });
    if (this.problem) return;
    this.since = now;
    this.lull = false;
    this.change(now, true);
    this.firing = this.flapping || !this.options.for;
  }

  change(now, problem) {
    const { flap } = this.options;
    this.problem = problem;
    this.changes.push(now);
    if (flap && this.changes.filter((time) => now - time <= flap.within).length >= flap.changes) this.flapping = true;
  }

  set(fields, firingFollowsProblem = false) {
    Object.assign(this, fields);
    if (firingFollowsProblem) this.firing = this.problem;
  }

  observe(now, act, expired = false) {
    const visible = () => this.firing && `${this.flapping} ${this.severity} ${this.flapping && this.lull}`;
    const before = visible();
    act();
    if (visible() !== before) this.tell(now, this.firing ? undefined : expired ? 'expired' : 'cleared');
  }

  tell(at, resolution) {
    const { flapping, severity, count, firstSeen, lastSeen } = this;
    this.report({ at, resolution, flapping, severity, count, firstSeen, lastSeen });
  }
}
