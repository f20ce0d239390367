"""make ablation: which runs of a campaign need each safeguard?"""
