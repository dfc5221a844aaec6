"""Plants and demands in files. Start at plant_file.py or demand_file.py; the rest serve those."""
