"""Which of a page's URLs would act in the user's name?"""
