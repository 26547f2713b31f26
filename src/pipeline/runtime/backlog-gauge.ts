/** What a job that another run queued is taken to weigh, until there is one of our own to go by. */
const USUAL_BYTES = 16_384;
/** What Redis keeps for a job beside its data. */
const JOB_OVERHEAD = 512;

/** Works out the bytes in a queue from its length and the sizes of the jobs last added to it. */
export class BacklogGauge {
  private sizes: number[] = [];
  private total = 0;
  /** Jobs in the queue, when last measured. */
  jobs = 0;
  bytes = 0;

  added(bytes: number): void {
    this.sizes.push(bytes + JOB_OVERHEAD);
    this.total += bytes + JOB_OVERHEAD;
    this.bytes += bytes + JOB_OVERHEAD;
  }

  measured(jobs: number): void {
    for (const size of this.sizes.splice(0, Math.max(0, this.sizes.length - jobs))) this.total -= size;
    this.jobs = jobs;
    this.bytes = jobs * (this.sizes.length > 0 ? this.total / this.sizes.length : USUAL_BYTES);
  }
}
