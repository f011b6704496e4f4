# What the rules ask of the config's data sets.


def dataset(wildcards):
    return DATASETS[wildcards.dataset]


def stand_in_spec(wildcards):
    settings = dataset(wildcards).settings
    return json.dumps({"aliases": {}, **settings["stand_in"], "seed": settings["seed"]})


def stand_in_files(wildcards):
    stand_in = dataset(wildcards).settings["stand_in"]
    return [stand_in[key] for key in ("counts", "snps", "sites") if key in stand_in]


def dataset_scan_inputs(wildcards):
    annotation = dataset(wildcards).annotation_files if wildcards.fit == "scan" else []
    return dataset(wildcards).genotype_files + annotation


def dataset_scan_spec(wildcards):
    chosen = dataset(wildcards)
    return json.dumps(chosen.spec("annotate") if wildcards.fit == "scan" else chosen.wide_spec())


def dataset_scan_code(wildcards):
    return code("scan_dataset", *METHODS[dataset(wildcards).method].modules)


def dataset_need(key, default):
    return lambda wildcards: dataset(wildcards).settings.get(key, default)


def dataset_curves(wildcards):
    names = DATASETS if wildcards.figure == "S3" else []
    return expand(f"{RUN}/datasets/{{name}}/mse.tsv", name=names)
