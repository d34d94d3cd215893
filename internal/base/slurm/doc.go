// Package slurm submits jobs through Slurm's own commands, sbatch and squeue.
package slurm
